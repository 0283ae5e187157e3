-- Three iterations on the trigonometric system of Moré, Garbow and Hillstrom: by the default method, or by Newton's.
package.path = arg[0]:gsub("[^/]*$", "?.lua;", 1) .. package.path
local st = require "steffen"
local side = require "side"

local method = side.newton and st.methods.newton() or nil
local result = side.timed(st.solve, st.problems.trigonometric { n = 400 }, { method = method, iterations = 3 })
print("factorisations", result.factorisations)
