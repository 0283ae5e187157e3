-- steffen --report method.lua [output ...]
local chunks = require "steffen.util.chunks"
local errors = require "steffen.util.errors"
local files = require "steffen.util.files"
local method = require "steffen.method"
local platform = require "steffen.platform"
local progress = require "steffen.util.progress"
local report_on = require "steffen.report"
local tables = require "steffen.util.tables"

---Where no bar can be drawn, as in a log, each part gets a line.
---@param title string
---@param done integer
local function log_progress(title, done) io.stderr:write(("report, part %d: %s\n"):format(done, title:lower())) end

---@param path string of a file that returns a method, and perhaps the options of its report
---@param ... string the files to write; by default the method's own name with .html, in the working folder
return function(path, ...)
  local outputs = ... and { ... } or { path:match "[^/]*$":gsub("%.lua$", "") .. ".html" }
  for _, output in ipairs(outputs) do
    files.extension(output, { "html", "tex" })
    local folder = output:match "^.*/"
    if folder and not platform.file_kind(folder) then
      errors.raise("cannot write '%s': there is no folder '%s'", output, folder)
    end
  end

  local m, options = chunks.dofile(path)
  if not pcall(method.rule, m, path) then
    errors.raise("%s must return a method, not %s; end it with: return st.method{ ... }", path, errors.describe(m))
  end
  if options ~= nil and not tables.is_container(options) then
    errors.raise("after its method, %s may return the options of st.report, but not %s", path, errors.describe(options))
  end

  local has_bar = progress.is_visible()
  local report = report_on(m, tables.with({ file = path, on_progress = not has_bar and log_progress or nil }, options))
  print(report)
  for _, output in ipairs(outputs) do
    report:save(output)
    print("The report is in " .. output)
  end
end
