---@meta steffen.core
-- The C module, for LuaLS. The elementary functions and the conversions are public: see docs/reference.
-- luacheck: no unused args

---@class steffen.Core
---@field version string
---@field pi steffen.Number
---@field i steffen.Number
---@field OPS table<string, integer> the operations of src/number/operation_table.h
---@field FUNCTIONS table<string, { derivative?: string, derivative_in_v?: string, public: boolean }> their rows
---@field CODES table<string, integer> the instructions of src/program/program.h
---@field INSTRUCTION_SETS string[] those of this processor, the best last
---@field MAX_DIGITS integer
---@field MAX_UNKNOWNS integer
---@field MAX_THREADS integer
---@field MAX_DERIVATIVE integer
---@field const fun(value: steffen.Number|string): userdata
---@field [string] fun(...: steffen.Number): steffen.Number the public ones, each of OPS, fmod, rad and deg
local core = {}

---As pcall, but an error gets its traceback, and Ctrl-C passes. src/binding/context.h describes the modes.
---@param mode "free"|"exact"
---@param f function
---@return boolean, any ...
function core.call(mode, f, ...) end

---@return integer
function core.cores() end

---@param value steffen.Number|string
---@return number
function core.tonumber(value) end

---@param value any
---@return "plain"|"constant"|"number"|"traced"|nil kind
---@return boolean is_complex
---@return integer|nil digits
function core.inspect(value) end

---@param value steffen.Number|string
---@return number logarithm which a float holds for any exponent
function core.log10_abs(value) end

---A fraction "p/q", "pi", "i", or the name of an operation with its operands.
---@alias steffen.ExactForm string|{ [1]: string, [integer]: steffen.ExactForm }

---@param value steffen.Number|string
---@return steffen.ExactForm|nil form nil for a rounded number
function core.exact(value) end

---@param n integer
---@return steffen.Number[] nodes on [-1, 1]
---@return steffen.Number[] weights
function core.legendre(n) end

---@param rows integer
---@param columns integer
---@param entry fun(i: integer, j: integer): steffen.Number
---@return userdata
function core.matrix(rows, columns, entry) end

---Raises an error unless so many numbers fit in the memory.
---@param count number
---@param arithmetic steffen.Arithmetic
function core.need_room(count, arithmetic) end

---@param func steffen.Function
---@param arithmetic steffen.Arithmetic
---@param x? steffen.Number[] a point whose branches F follows
---@return userdata|nil tape to be closed
---@return any failure
function core.record(func, arithmetic, x) end

---Frees what only the recording and a fingerprint need.
---@param tape userdata
function core.compact(tape) end

---@param list any[]
---@return boolean whether its items are all finite Lua numbers
function core.are_plain(list) end

---@param func steffen.Function
---@param x steffen.Number[]
---@param arithmetic steffen.Arithmetic
---@return steffen.Number[]
function core.evaluate(func, x, arithmetic) end

---@param func steffen.Function
---@param x steffen.Number[]
---@param arithmetic steffen.Arithmetic without digits
---@return steffen.Number[]|nil values of a direct call; nil if they agree with the tape
function core.evaluate_plain(func, x, arithmetic) end

---Whether rounding errors in double can account for all differences between the values and the tape at x.
---@param tape userdata
---@param x steffen.Number[]
---@param values steffen.Number[]
---@return boolean
function core.agrees(tape, x, values) end

---The range of each component of F on a box, as its two corners.
---@param tape userdata
---@param lows steffen.Number[]
---@param highs steffen.Number[]
---@param arithmetic steffen.Arithmetic
---@return { [integer]: steffen.Number, empty: boolean, defined: boolean, continuous: boolean, analytic: boolean }[]
function core.enclose(tape, lows, highs, arithmetic) end

---@param content string|userdata a text or a tape
---@return string hash
function core.fingerprint(content) end

---@param value any booleans, strings, numbers of any precision, vectors and tables of them
---@return string bytes for a process that was forked from the same program
function core.pack(value) end

---@param bytes string
---@return any value
function core.unpack(bytes) end

---Whether OpenBLAS gets one thread, whatever a run has.
---@param whether boolean
---@return boolean before
function core.confine_blas(whether) end

---@param settings table as lua/steffen/solve/init.lua builds it
---@return table outcome
function core.solve(settings) end

---@param request table as lua/steffen/solve/roots.lua builds it
---@return steffen.Root[] roots
---@return steffen.Cluster[] unresolved
---@return integer boxes
function core.roots(request) end

---@param settings table as lua/steffen/plane/pixels.lua builds it
---@return table computed
function core.plane(settings) end

---@param settings table as lua/steffen/plane/pixels.lua builds it
---@return (steffen.Number|steffen.Vector)[] iterates
---@return integer outcome
function core.orbit(settings) end

---@param settings table as lua/steffen/plane/pixels.lua builds it
---@return table computed
function core.census(settings) end

---@param settings table as lua/steffen/plane/attractors.lua builds it
---@return steffen.Survey
function core.basins(settings) end

---@param settings table as lua/steffen/analysis/dynamics/critical_plane.lua builds it
---@return table computed
function core.critical_plane(settings) end

---@param settings table as lua/steffen/analysis/dynamics/critical_points.lua builds it
---@return steffen.Number[] roots
function core.critical_roots(settings) end

---Each factor moves the pixels where it attracts to new classes.
---Entry k lists the classes that factor k took them from.
---@param settings table as lua/steffen/analysis/dynamics/stability.lua builds it
---@return { outcomes: string, [integer]: integer[] }
function core.stability(settings) end

return core
