# docs/install.md describes the targets.
VERSION := $(word 2,$(subst -, ,$(wildcard steffen-*.rockspec)))
BUILD ?= build
MODULES := $(BUILD)/lib/lua/5.4/steffen

CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wvla

# The libraries. Those under the prefix DEPS come first, and the system gives the rest.

ifdef DEPS
override DEPS := $(abspath $(patsubst ~/%,$(HOME)/%,$(DEPS)))
$(if $(wildcard $(DEPS)/include),,$(error DEPS must be one folder that holds include and lib, with no space in its path; it is $(DEPS)))
MULTIARCH := $(shell uname -m)-linux-gnu
library_folders = $(wildcard $(1)/lib/$(MULTIARCH) $(1)/lib64 $(1)/lib)
DEPS_FOLDERS := $(call library_folders,$(DEPS))
DEPS_PACKAGES := $(subst $() ,,$(addsuffix /pkgconfig:,$(DEPS_FOLDERS)))
# A compiler from conda does not look in the system's folders, so they are named, and come last.
DEPS_HEADERS := -isystem $(DEPS)/include $(addprefix -idirafter ,$(wildcard /usr/include/$(MULTIARCH) /usr/include))
SYSTEM_LDFLAGS := $(foreach folder,$(call library_folders,/usr),-Wl,-L$(folder)) -Wl,--allow-shlib-undefined
# With the old tag, the rpath also serves the libraries that our libraries load.
DEPS_LDFLAGS := $(foreach folder,$(DEPS_FOLDERS),-L$(folder) -Wl,-rpath,$(folder)) -Wl,--disable-new-dtags $(SYSTEM_LDFLAGS)
SYSTEM_MODULES := -DSTEFFEN_SYSTEM_PATH='";/usr/share/lua/5.4/?.lua;/usr/share/lua/5.4/?/init.lua"' \
  -DSTEFFEN_SYSTEM_CPATH='"$(subst $() ,,$(patsubst %,;%/lua/5.4/?.so,$(call library_folders,/usr)))"'
endif

PKG_CONFIG = PKG_CONFIG_PATH="$(DEPS_PACKAGES)$$PKG_CONFIG_PATH" pkg-config
PREPROCESS = $(CC) $(DEPS_HEADERS) $(CPPFLAGS) -xc
# pkg-config answers nothing if one name is unknown, so it is asked for each name alone.
package_flags = $(shell for name in $(2); do $(PKG_CONFIG) $(1) $$name 2>/dev/null; done)
package_headers = $(patsubst -I%,-isystem %,$(call package_flags,--cflags,$(1)))
# The first of the names $(1) that pkg-config knows, in a version that meets $(2). $(3) is its environment.
first_package = $(shell for name in $(1); do $(3) $(PKG_CONFIG) --exists "$$name $(2)" 2>/dev/null && echo $$name && break; done)
# The folder in which the compiler finds the header $(1), if it does.
header_folder = $(patsubst %/,-isystem %,$(dir $(firstword $(filter %/$(1),$(shell $(PREPROCESS) -M -MG -include $(1) /dev/null 2>/dev/null)))))
has_library = $(shell $(CC) $(DEPS_LDFLAGS) $(LDFLAGS) -shared -xc /dev/null -l$(1) -o /dev/null >/dev/null 2>&1 && echo yes)

# Systems differ in their names for Lua. The plain one may be any version.
lua_package = $(call first_package,lua5.4 lua-5.4 lua54 lua,>= 5.4 $$name < 5.5,$(1))
LUA_PACKAGE := $(or $(if $(DEPS),$(call lua_package,PKG_CONFIG_LIBDIR=/dev/null)),$(call lua_package))
NO_LUA := pkg-config finds no Lua 5.4 under the names lua5.4, lua-5.4, lua54 and lua, so -llua is tried
LUA_LIBS := $(or $(call package_flags,--libs,$(LUA_PACKAGE)),-llua)

# Arb and Calcium are parts of FLINT 3, and libraries of their own beside FLINT 2.
# With ARB=none Arb is still linked, but MPFR computes the elementary functions that it has.
FLINT_VERSION = $(lastword $(shell echo __FLINT_VERSION | $(PREPROCESS) -E -P -imacros flint/flint.h - 2>/dev/null))
IS_FLINT_3 := $(if $(filter flint,$(ARB)),yes,$(if $(filter arb,$(ARB)),,$(filter-out 2,$(FLINT_VERSION))))
FLINT_FLAGS := $(if $(IS_FLINT_3),-DSTEFFEN_FLINT_3) $(if $(filter none,$(ARB)),-DSTEFFEN_PREFER_MPFR)
ARB_PACKAGE := $(if $(IS_FLINT_3),,$(call first_package,flint-arb arb))
ARB_LIBS := $(if $(IS_FLINT_3),,$(or $(call package_flags,--libs,$(ARB_PACKAGE)),$(if $(call has_library,flint-arb),-lflint-arb,-larb)))
FLINT_LIBS := $(ARB_LIBS) -lflint
CALCIUM_LIBS := $(if $(IS_FLINT_3),,-lcalcium)
SPARSE_LIBS := -lumfpack -lcholmod -lklu -lamd

# A library that pkg-config does not know may still keep its headers in a folder of its own name.
PACKAGES := $(ARB_PACKAGE) openblas cairo UMFPACK CHOLMOD KLU AMD
HEADERS := $(call package_headers,$(LUA_PACKAGE)) $(DEPS_HEADERS) \
  $(foreach header,suitesparse/umfpack.h cairo/cairo.h,$(call header_folder,$(header))) \
  $(call package_headers,$(PACKAGES)) $(call header_folder,openblas/cblas.h)
LIBRARY_FOLDERS := $(DEPS_LDFLAGS) $(call package_flags,--libs-only-L,$(PACKAGES))

# The compiler.

SOURCE_FLAGS := -std=c11 -D_GNU_SOURCE -DSTEFFEN_VERSION='"$(VERSION)"' -Isrc $(FLINT_FLAGS) $(HEADERS) $(SYSTEM_MODULES)
# Proofs need IEEE arithmetic. These flags come after the user's, to undo fast mathematics, and
# scripts/ieee.c refuses what they cannot undo. Without contraction a*b + c rounds twice on every processor.
IEEE_FLAGS := -fno-fast-math -fno-unsafe-math-optimizations -ffp-contract=off
ieee = $(patsubst -Ofast,-O3,$(1)) $(IEEE_FLAGS)
COMPILE = $(CC) $(SOURCE_FLAGS) $(CPPFLAGS) $(WARNINGS) $(call ieee,$(CFLAGS)) -fPIC -fvisibility=hidden -pthread
LINK = $(CC) $(LIBRARY_FOLDERS) $(call ieee,$(CFLAGS) $(LDFLAGS))
# The loops over pixels are vectorised only if a math function need not set errno.
PLANE_FLAGS := -O3 -fno-math-errno
# A module stays mapped after lua_close, since its worker threads outlive the state.
LINK_MODULE = $(LINK) -shared -pthread -Wl,-z,nodelete

# Each folder uses only those before it.
C_LAYERS := base number constant zeros algebra linalg tape program proof solver plane figure binding host
LUA_LAYERS := util formula number problem method solve figure plane analysis experiment report host

objects = $(patsubst src/%.c,$(BUILD)/obj/%.o,$(wildcard $(patsubst %,src/%/*.c,$(1))))
CORE_OBJECTS := $(call objects,$(filter-out algebra figure host,$(C_LAYERS)))
ALGEBRA_OBJECTS := $(call objects,zeros algebra binding/algebra) $(BUILD)/obj/base/memory.o
CANVAS_OBJECTS := $(call objects,figure binding/canvas)
PLATFORM_OBJECTS := $(call objects,binding/platform)
HOST_OBJECTS := $(call objects,host)

all: $(BUILD)/steffen $(MODULES)/core.so $(MODULES)/algebra.so $(MODULES)/canvas.so $(MODULES)/platform.so

# Other flags, or a library that has appeared since, are checked and then rebuild everything.
$(BUILD)/flags: export STEFFEN_COMPILE := $(COMPILE)
$(BUILD)/flags: export STEFFEN_LINK := $(LINK)
$(BUILD)/flags: export FLAGS := $(COMPILE) $(PLANE_FLAGS) $(LINK) $(LUA_LIBS) $(FLINT_LIBS)
$(BUILD)/flags: FORCE
	@$(if $(LUA_PACKAGE),,$(warning $(NO_LUA)))mkdir -p $(@D)
	@printf '%s\n' "$$FLAGS" | cmp -s - $@ || \
	  { scripts/check-build $(@D) '$(LUA_LIBS)' '$(ARB_LIBS)' && printf '%s\n' "$$FLAGS" >$@; }

$(BUILD)/obj/%.o: src/%.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(COMPILE) $(if $(filter src/plane/%,$<),$(PLANE_FLAGS)) -MMD -MP -c $< -o $@

$(MODULES)/core.so: $(CORE_OBJECTS)
	@mkdir -p $(@D)
	$(LINK_MODULE) -Wl,-z,initfirst $^ -o $@ $(FLINT_LIBS) -lxxhash $(SPARSE_LIBS) \
	  -llapacke -lopenblas -lmpc -lmpfr -lgmp -lm

$(MODULES)/algebra.so: $(ALGEBRA_OBJECTS)
	@mkdir -p $(@D)
	$(LINK_MODULE) $^ -o $@ $(CALCIUM_LIBS) $(FLINT_LIBS) -lgmp -lm

$(MODULES)/canvas.so: $(CANVAS_OBJECTS)
	@mkdir -p $(@D)
	$(LINK_MODULE) $^ -o $@ -lcairo -lm

# Where GNU libiconv is installed, as in a conda environment with cairo, its header hides that of the C library.
$(MODULES)/platform.so: $(PLATFORM_OBJECTS)
	@mkdir -p $(@D)
	$(LINK_MODULE) $^ -o $@ $(if $(call has_library,iconv),-liconv)

$(BUILD)/steffen: $(HOST_OBJECTS) | $(BUILD)/lua
	$(LINK) $^ -o $@ $(LUA_LIBS) -lreadline

# The program finds the library of the checkout through this link.
$(BUILD)/lua:
	@mkdir -p $(@D)
	ln -sfnr lua $@

clean:
	rm -rf $(BUILD)

# Set-up changes what the compiler finds, so the work that follows it is done by a second make.
# With DEPS the user brings the packages, and may have no right to install any.
SETUP = $(if $(DEPS),:,scripts/setup)
SUBMAKE_FLAGS = --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

paper:
	@$(SETUP)
	@$(MAKE) $(SUBMAKE_FLAGS) -s all
	@mkdir -p $(BUILD)/paper
	@for script in scripts/paper/table1.lua $(filter-out %/table1.lua,$(sort $(wildcard scripts/paper/*.lua))); do \
	  $(BUILD)/steffen $$script $(BUILD)/paper || exit; \
	done

bench:
	@$(SETUP) bench
	@$(MAKE) $(SUBMAKE_FLAGS) -s all
	$(BUILD)/steffen scripts/bench/run.lua

# Checks. SPECS holds arguments for Busted: make test SPECS=tests/host

test:
	@$(SETUP) test
	@$(MAKE) $(SUBMAKE_FLAGS) -s all
	@command -v busted >/dev/null || { echo "Busted is missing: apt install lua-busted, or luarocks install busted" >&2; exit 1; }
	@$(BUILD)/steffen "$$(command -v busted)" $(SPECS)

sanitized = CFLAGS='-O1 -g -fno-omit-frame-pointer -fno-sanitize-recover=all -fsanitize=$(1)' \
  SANITIZER_RUNTIME=$(shell $(CC) -print-file-name=$(2))

# Specs tagged #unsanitized limit or measure memory, which a sanitizer takes for itself.
# The leak checker can crash on its own guess at the thread-local storage of a loaded module.
sanitize: export ASAN_OPTIONS := detect_leaks=1:allocator_may_return_null=1:intercept_tls_get_addr=0
sanitize: export LSAN_OPTIONS := suppressions='$(CURDIR)/tests/support/leaks.supp':print_suppressions=0
sanitize: export UBSAN_OPTIONS := print_stacktrace=1
sanitize:
	@$(MAKE) $(SUBMAKE_FLAGS) test BUILD=$(BUILD)/asan SPECS='--exclude-tags=unsanitized $(SPECS)' \
	  $(call sanitized,address -fsanitize=undefined,libasan.so)

# OpenBLAS is not instrumented, so the locks between its own threads would go unseen.
tsan: export OPENBLAS_NUM_THREADS := 1
tsan: export TSAN_OPTIONS := halt_on_error=1:allocator_may_return_null=1
tsan:
	@$(MAKE) $(SUBMAKE_FLAGS) test BUILD=$(BUILD)/tsan \
	  SPECS='--tags=threads --exclude-tags=unsanitized $(SPECS)' $(call sanitized,thread,libtsan.so)

test-without-arb:
	@$(MAKE) $(SUBMAKE_FLAGS) test BUILD=$(BUILD)/without-arb ARB=none SPECS='--tags=arb $(SPECS)'

# Each environment of conda-forge is made once, in the build folder.
CONDA := $(abspath $(BUILD))/conda
$(CONDA)/flint3/made: CONDA_PACKAGES := 'libflint>=3' 'gcc>=14' 'suitesparse>=7'
$(CONDA)/types/made: CONDA_PACKAGES := lua-language-server=3.17
$(CONDA)/%/made:
	@command -v micromamba >/dev/null || { echo "micromamba is missing: see docs/install.md" >&2; exit 1; }
	rm -rf $(@D)
	micromamba create --yes --quiet --prefix $(@D) --override-channels -c conda-forge $(CONDA_PACKAGES)
	@touch $@

# On FLINT 3 and a current gcc: no warning, the same Table 1, and the specs of numbers, proofs and analyses.
test-flint3: $(CONDA)/flint3/made
	@$(SETUP) test
	@$(MAKE) $(SUBMAKE_FLAGS) -s all
	@$(MAKE) $(SUBMAKE_FLAGS) test BUILD=$(BUILD)/flint3 DEPS=$(<D) CC=$(<D)/bin/gcc CFLAGS='$(CFLAGS) -Werror' \
	  SPECS='$(or $(SPECS),tests/number tests/solve tests/analysis)'
	scripts/check-table $(BUILD)/steffen $(BUILD)/flint3/steffen

test-install:
	@$(SETUP) package
	scripts/check-install

C_FILES = $(sort $(shell find src scripts tests -name '*.[ch]'))

lint:
	@$(SETUP) lint
	clang-format --dry-run --Werror $(C_FILES)
	luacheck --quiet .
	scripts/check-layers src $(C_LAYERS)
	scripts/check-layers src/binding
	scripts/check-layers lua/steffen $(LUA_LAYERS)
	@$(MAKE) $(SUBMAKE_FLAGS) -s -k -O BUILD=$(BUILD)/lint CFLAGS='$(CFLAGS) -Werror' \
	  all $(addprefix tidy/,$(filter %.c,$(C_FILES)))

typecheck: $(CONDA)/types/made
	@$(SETUP) lint
	rm -f $(BUILD)/types.json
	@$(<D)/bin/lua-language-server --check=. --checklevel=Warning --check_format=json \
	  --check_out_path=$(BUILD)/types.json --logpath=$(<D)/log >$(<D)/output 2>&1 || [ -f $(BUILD)/types.json ] || \
	  { cat $(<D)/output; exit 1; }
	lua5.4 scripts/check-types.lua $(BUILD)/types.json .ci/untyped-files

tidy/%: FORCE
	report=$$(clang-tidy --quiet $* -- $(SOURCE_FLAGS) $(CPPFLAGS) 2>&1) || { printf '%s\n' "$$report"; exit 1; }

# Installation. The program finds its library in ../share and ../lib.

PREFIX ?= /usr/local
override PREFIX := $(patsubst ~/%,$(HOME)/%,$(PREFIX))
BINDIR = $(PREFIX)/bin
LUADIR = $(PREFIX)/share/lua/5.4
LIBDIR = $(PREFIX)/lib/lua/5.4
MANDIR = $(PREFIX)/share/man

# Copies the files under the folder $(1), or those that meet find's test $(3), to the folder $(2) of the library.
install_tree = for file in $$(cd $(1) && find . -type f $(3)); do \
	  install -D -m 644 $(1)/$$file "$(DESTDIR)$(LUADIR)/steffen/$(2)/$$file" || exit; \
	done

install: all
	install -D $(BUILD)/steffen "$(DESTDIR)$(BINDIR)/steffen"
	install -D -m 644 docs/steffen.1 "$(DESTDIR)$(MANDIR)/man1/steffen.1"
	install -D -m 644 -t "$(DESTDIR)$(LIBDIR)/steffen" $(MODULES)/*.so
	rm -rf "$(DESTDIR)$(LUADIR)/steffen"
	$(call install_tree,lua/steffen,.)
	$(call install_tree,problems,problems,-name '*.lua')
	$(call install_tree,docs/reference,reference,-name '*.md')
	$(call install_tree,docs,manual,! -name steffen.1)
	$(call install_tree,scripts/examples,examples,-name '*.lua')
	$(call install_tree,scripts/paper,paper,-name '*.lua')

uninstall:
	rm -f "$(DESTDIR)$(BINDIR)/steffen" "$(DESTDIR)$(MANDIR)/man1/steffen.1"
	rm -rf "$(DESTDIR)$(LUADIR)/steffen" "$(DESTDIR)$(LIBDIR)/steffen"

dist:
	@mkdir -p $(BUILD)
	git archive --prefix=steffen-$(VERSION)/ -o $(BUILD)/steffen-$(VERSION).tar.gz HEAD

.PHONY: all clean paper bench test sanitize tsan test-without-arb test-flint3 test-install lint typecheck \
  install uninstall dist FORCE
-include $(wildcard $(BUILD)/obj/*/*.d $(BUILD)/obj/*/*/*.d)
