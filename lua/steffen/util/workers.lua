-- Shares work among forked processes. An answer comes back through core.pack: plain tables and numbers, bit for bit.
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local platform = require "steffen.platform"
local progress = require "steffen.util.progress"

-- To wake this process for each small answer would take a child's core and cache away again and again.
-- Answers of up to so many bytes are left to pile up for a moment; larger ones would fill the socket.
local SMALL_ANSWER = 8192

---Why an item has no answer.
---@class steffen.WorkFailure
---@field kind "error"|"died"|"time"
---@field text? string the error as text, or how the process ended
---@field raised? any the error itself; a table loses its metatable
---@field error_kind? steffen.ErrorKind

---@class steffen.SharedWork
---@field items any[]
---@field processes integer the most that run at once
---@field start? fun() runs in each child, before its first item
---@field work fun(item: any): any runs in a child
---@field deliver fun(item: any, answer: any, failure: steffen.WorkFailure|nil) runs here
---@field waiting fun() runs here several times a second
---@field in_step? boolean a child goes on only when its answer is delivered, so that no answers wait in a socket
---@field seconds? fun(item: any): number a time limit. Each item then has its own process, and `deliver` may add items.

---@class steffen.Pool
---@field shared steffen.SharedWork
---@field queue userdata from which a child takes its next item as soon as it is free
---@field workers table[] those at work
---@field timed table<table, { item: any, deadline: number }> by worker
---@field started integer how many items have got a process of their own
local Pool = {}
Pool.__index = Pool

function Pool:__close()
  for _, worker in ipairs(self.workers) do worker:close() end
end

---@param queue userdata
---@param items any[] one for each place in the queue
---@return table|nil worker nil if the queue is empty
function Pool:spawn(queue, items)
  local function start()
    progress.silence()
    if self.shared.start then self.shared.start() end
  end
  local function work(place)
    local works, result = errors.try(function() return core.pack { answer = self.shared.work(items[place]) } end)
    if works then return result end
    local failure = { kind = "error", text = tostring(result), raised = result, error_kind = errors.kind(result) }
    return core.pack { failure = failure }
  end

  local worker, reason = platform.spawn(queue, start, work, self.shared.in_step)
  if reason then errors.raise("cannot start a process: %s", reason) end
  self.workers[#self.workers + 1] = worker
  return worker
end

---@return table|nil worker nil if no item is left
function Pool:add_worker()
  if not self.shared.seconds then return self:spawn(self.queue, self.shared.items) end
  local item = self.shared.items[self.started + 1]
  if item == nil then return nil end

  local worker = assert(self:spawn(platform.queue(1), { item }))
  self.started = self.started + 1
  self.timed[worker] = { item = item, deadline = platform.clock() + self.shared.seconds(item) }
  return worker
end

---@param worker table
function Pool:dismiss(worker)
  worker:close()
  self.timed[worker] = nil
  for k = #self.workers, 1, -1 do
    if self.workers[k] == worker then table.remove(self.workers, k) end
  end
end

---Delivers what a worker has sent, or else how it has ended.
---@param worker table
---@return boolean is_small
function Pool:receive(worker)
  local timed, place, bytes, ending = self.timed[worker], worker:answer()
  local sent = bytes and core.unpack(bytes)
    or { failure = { kind = "died", text = "its process ended with " .. ending } }
  if timed or not bytes then self:dismiss(worker) end
  if place then self.shared.deliver(timed and timed.item or self.shared.items[place], sent.answer, sent.failure) end
  if bytes and self.shared.in_step then worker:proceed() end
  return bytes ~= nil and #bytes <= SMALL_ANSWER
end

---Delivers each item once: with its answer, or with a failure.
---@param shared steffen.SharedWork
return function(shared)
  local queue <close> = platform.queue(#shared.items)
  local pool <close> = setmetatable({ shared = shared, queue = queue, workers = {}, timed = {}, started = 0 }, Pool)
  local may_nap = false
  while true do
    while #pool.workers < shared.processes do
      if not pool:add_worker() then break end
    end
    if #pool.workers == 0 then return end

    shared.waiting()
    for _, worker in ipairs(platform.ready(pool.workers, may_nap)) do
      may_nap = pool:receive(worker) and not shared.in_step
    end
    for worker, timed in pairs(pool.timed) do
      if platform.clock() > timed.deadline then
        pool:dismiss(worker)
        shared.deliver(timed.item, nil, { kind = "time" })
      end
    end
  end
end
