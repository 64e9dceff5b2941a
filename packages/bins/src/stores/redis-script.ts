import { FORMAT, PAGE_BYTES } from "./store.ts";

/** Carries the id of each bin that has changed. */
export const CHANNEL = "wirebin:changed";

/**
 * Every operation, as one script, so that each is atomic across replicas. Its arguments are the
 * operation, the database, the time, the bin's id and its key's hash, then the operation's own.
 * docs/contributing/store-formats.md has the layout of the keys. Under an eviction policy any one of them may be missing.
 */
export const SCRIPT: string = `
local operation, database = ARGV[1], ARGV[2]
if database ~= '0' then redis.call('SELECT', database) end
if operation == 'select' then return true end

local now, id, key = tonumber(ARGV[3]), ARGV[4], ARGV[5]
local args = { unpack(ARGV, 6) }
local EXPIRY, SIZES, TOTAL = 'wirebin:expiry', 'wirebin:sizes', 'wirebin:bytes'
local COUNTERS = 'wirebin:counters'
local call = redis.call
local function bin(of) return 'wirebin:bin:' .. of end
local function stream(of) return 'wirebin:requests:' .. of end

local function size(of) return tonumber(call('ZSCORE', SIZES, of) or 0) end
local function total() return tonumber(call('GET', TOTAL) or 0) end
local function field(name) return call('HGET', bin(id), name) end

-- Past maxmemory, Redis refuses a script's first write if it could take memory, but no later one.
-- This empty write lets through what reading, counting and freeing need.
local function allow_past_maxmemory() call('UNLINK', 'wirebin:nothing') end
-- A user may lack the right to the channel. Waiters then find the change when they look again.
local function announce(of) redis.pcall('PUBLISH', '${CHANNEL}', of) end

local function resize(of, change)
  change = math.max(change, -size(of))
  if change == 0 then return end
  call('ZINCRBY', SIZES, change, of)
  call('INCRBY', TOTAL, change)
end
local function empty(of)
  call('UNLINK', stream(of))
  resize(of, -size(of))
  call('ZREM', SIZES, of)
end
local function forget(of)
  empty(of)
  call('UNLINK', bin(of))
  call('ZREM', EXPIRY, of)
  call('HDEL', COUNTERS, of)
  announce(of)
end
local function drop_oldest(of)
  local oldest = call('XRANGE', stream(of), '-', '+', 'COUNT', 1)[1]
  if not oldest then
    -- The stream was evicted, and its size was the only sign of that.
    call('HDEL', bin(of), 'evicted')
    return empty(of)
  end
  call('XDEL', stream(of), oldest[1])
  resize(of, -#oldest[2][4])
  if call('EXISTS', bin(of)) == 1 then call('HINCRBY', bin(of), 'dropped', 1) end
end
-- Redis deletes the data on time even if no replica is running.
local function expire()
  local left = tonumber(call('HGET', bin(id), 'expires_at')) - now
  call('PEXPIRE', bin(id), left)
  call('PEXPIRE', stream(id), left)
end

-- The last id when the bin was cleared. Each later capture that the stream lacks was dropped or evicted.
local function cleared_id()
  local stored, held = field('cleared_id'), call('XLEN', stream(id))
  if stored then return tonumber(stored) end
  if held == 0 and size(id) > 0 then return 0 end
  return field('last_id') - field('dropped') - held
end
-- A declared bin comes back after its hash was evicted, and must still know what it lost. The copy has
-- no expiry, so the volatile policies spare it.
local function copy_counters()
  if not field('declared') then return end
  call('HSET', COUNTERS, id, table.concat({ field('life') or 0, field('last_id'), field('cleared_id') }, ' '))
end
-- The life, last id and cleared id of a bin without a hash: from the copy, the stream, or nothing.
local function starting_counters(new_life)
  local copy = call('ZSCORE', EXPIRY, id) and call('HGET', COUNTERS, id)
  local life, last_id, cleared = string.match(copy or '', '(%x+) (%d+) (%d+)')
  local newest = call('XREVRANGE', stream(id), '+', '-', 'COUNT', 1)[1]
  return life or new_life, newest and string.sub(newest[1], 3) or last_id or 0, cleared or 0
end
local function bytes_held(of)
  local sum = 0
  for _, entry in ipairs(call('XRANGE', stream(of), '-', '+')) do sum = sum + #entry[2][4] end
  return sum
end
-- Sets the sum right if it, or the sizes, were evicted.
local function repair_total()
  if call('EXISTS', SIZES, TOTAL) ~= 1 then return end
  local sizes, sum = call('ZRANGE', SIZES, 0, -1, 'WITHSCORES'), 0
  for at = 2, #sizes, 2 do sum = sum + sizes[at] end
  if sum == total() then return end
  allow_past_maxmemory()
  call('SET', TOTAL, sum)
  if #sizes > 0 then return end
  -- Without its size, nothing tells a bin's eviction from a clearing, so what it lacks now counts as evicted.
  for _, each in ipairs(call('ZRANGE', EXPIRY, 0, -1)) do
    if call('HGET', bin(each), 'format') == '${FORMAT}' then
      call('HDEL', bin(each), 'evicted')
      resize(each, bytes_held(each))
    end
  end
end
-- Sets this bin's size right if it, or the stream, was evicted.
local function repair_size()
  local held = call('XLEN', stream(id))
  if held == 0 and size(id) > 0 then empty(id) end
  if held > 0 and size(id) == 0 then resize(id, bytes_held(id)) end
end
-- How many captures the bin lacks that no replica dropped.
local function unaccounted() return field('last_id') - cleared_id() - field('dropped') - call('XLEN', stream(id)) end
-- A replica of the first release clears a bin without moving cleared_id. Unlike an eviction, that leaves
-- the bin's size true to its stream. Without the field evicted, all that is missing counts as evicted.
local function notice_older_clearing()
  local evicted = tonumber(field('evicted'))
  if not evicted or unaccounted() <= evicted or size(id) > bytes_held(id) then return end
  allow_past_maxmemory()
  call('HSET', bin(id), 'cleared_id', cleared_id() + unaccounted(), 'evicted', 0)
  copy_counters()
end
-- Follows the rule at Store.append.
local function make_room(needed, max_requests, max_bytes)
  local others = call('ZCOUNT', SIZES, '(0', '+inf') - (size(id) > 0 and 1 or 0)
  local share = math.floor(max_bytes / (others + 1))
  if needed > share then
    local protected = total() - size(id)
    for _, other in ipairs(call('ZRANGEBYSCORE', SIZES, share + 1, '+inf')) do
      if other ~= id then protected = protected - (size(other) - share) end
    end
    if protected + needed > max_bytes then return false end
  end
  while call('XLEN', stream(id)) >= max_requests do drop_oldest(id) end
  while total() + needed > max_bytes do
    local top, own = call('ZREVRANGE', SIZES, 0, 1), size(id)
    local largest = top[top[1] == id and 2 or 1]
    if largest and size(largest) > share and (own == 0 or size(largest) > own + needed) then drop_oldest(largest)
    elseif own > 0 then drop_oldest(id)
    else break end
  end
  return true
end

repair_total()
for _, expired in ipairs(call('ZRANGEBYSCORE', EXPIRY, '-inf', now)) do forget(expired) end
local format, stored_key = unpack(call('HMGET', bin(id), 'format', 'key_hash'))
if format and format ~= '${FORMAT}' then return redis.error_reply('FORMAT ' .. format) end

if operation == 'create' or operation == 'declare' then
  local expires_at, max_bins = args[1], tonumber(args[2])
  if operation == 'create' then
    if format then return 'taken' end
    if call('ZCARD', EXPIRY) >= max_bins then return 'full' end
    empty(id)
    call('HDEL', COUNTERS, id)
  else
    allow_past_maxmemory()
  end
  if not format then
    local life, last_id, cleared = starting_counters(args[3])
    call('HSET', bin(id), 'format', '${FORMAT}', 'life', life, 'last_id', last_id, 'cleared_id', cleared, 'dropped', 0)
  end
  if stored_key ~= key and not field('declared') then
    call('HDEL', bin(id), 'reply.fault')
    for _, name in ipairs(call('HKEYS', bin(id))) do
      if string.find(name, '^setting%.') then call('HDEL', bin(id), name) end
    end
    call('HSET', bin(id), unpack(args, 4))
  end
  if operation == 'declare' then call('HSET', bin(id), 'declared', 1) end
  call('HSET', bin(id), 'key_hash', key, 'expires_at', expires_at)
  call('ZADD', EXPIRY, expires_at, id)
  expire()
  return operation == 'create' and 'created' or call('HGETALL', bin(id))
end
if not format then return operation == 'get' and call('ZSCORE', EXPIRY, id) and 'evicted' end
if operation == 'get' then return call('HGETALL', bin(id)) end
if stored_key ~= key then return false end

if operation == 'update' then
  if #args > 0 then call('HSET', bin(id), unpack(args)) end
  return call('HGETALL', bin(id))
elseif operation == 'append' then
  local echo, turn, next_turn = args[1], args[4], args[5]
  if turn and turn ~= (field('setting.turn') or 'null') then return 'stale' end
  if not field('cleared_id') then call('HSET', bin(id), 'cleared_id', cleared_id()) end
  notice_older_clearing()
  call('HSET', bin(id), 'evicted', unaccounted())
  repair_size()
  if not make_room(#echo, tonumber(args[2]), tonumber(args[3])) then return 'full' end
  if turn then call('HSET', bin(id), 'setting.turn', next_turn) end
  local number = call('HINCRBY', bin(id), 'last_id', 1)
  call('XADD', stream(id), string.format('0-%d', number), 'format', '${FORMAT}', 'echo', echo)
  resize(id, #echo)
  copy_counters()
  expire()
  announce(id)
  return number
elseif operation == 'list' then
  notice_older_clearing()
  local found, bytes, after, limit = {}, 0, '0-' .. args[1], tonumber(args[2])
  while true do
    local entry = call('XRANGE', stream(id), '(' .. after, '+', 'COUNT', 1)[1]
    if not entry or #found == limit or bytes >= ${PAGE_BYTES} then
      local missing = field('last_id') - cleared_id() - call('XLEN', stream(id))
      local state = call('HMGET', bin(id), 'last_id', 'dropped', 'life', 'refused', 'last_refusal')
      return { missing, entry and 1 or 0, found, state }
    end
    after, bytes = entry[1], bytes + #entry[2][4]
    found[#found + 1] = { after, entry[2][4] }
  end
elseif operation == 'refuse' then
  allow_past_maxmemory()
  call('HINCRBY', bin(id), 'refused', args[1])
  local known = field('last_refusal')
  if not known or cjson.decode(known).timestamp <= args[2] then call('HSET', bin(id), 'last_refusal', args[3]) end
  announce(id)
elseif operation == 'clear' then
  empty(id)
  call('HSET', bin(id), 'dropped', 0, 'evicted', 0, 'cleared_id', field('last_id'))
  copy_counters()
  call('HDEL', bin(id), 'refused', 'last_refusal')
  announce(id)
elseif operation == 'remove' then
  forget(id)
end
return true
`;
