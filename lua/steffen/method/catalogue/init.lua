-- st.methods: the usual rivals, one file for each kind. Each entry is what a user would give to st.method.
local tables = require "steffen.util.tables"

return tables.with(
  require "steffen.method.catalogue.jacobian",
  require "steffen.method.catalogue.second_derivative",
  require "steffen.method.catalogue.differences",
  require "steffen.method.catalogue.multipoint",
  require "steffen.method.catalogue.simultaneous",
  (require "steffen.method.catalogue.multiple_root"))
