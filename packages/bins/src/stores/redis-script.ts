import { FORMAT, PAGE_BYTES } from "./store.ts";

/** Carries the id of each bin that has changed. */
export const CHANNEL = "wirebin:changed";

/**
 * Every operation, as one script, so that each is atomic across replicas. Its arguments are the
 * operation, the time, the bin's id and its key's hash, then the operation's own. docs/bins.md has
 * the layout of the keys.
 */
export const SCRIPT: string = `
local operation, now, id, key = ARGV[1], tonumber(ARGV[2]), ARGV[3], ARGV[4]
local EXPIRY, SIZES, TOTAL = 'wirebin:expiry', 'wirebin:sizes', 'wirebin:bytes'
local call = redis.call
local function bin(of) return 'wirebin:bin:' .. of end
local function stream(of) return 'wirebin:requests:' .. of end

local function resize(of, change)
  if change == 0 then return end
  call('ZINCRBY', SIZES, change, of)
  call('INCRBY', TOTAL, change)
end
local function empty(of)
  resize(of, -tonumber(call('ZSCORE', SIZES, of) or 0))
  call('ZREM', SIZES, of)
  call('UNLINK', stream(of))
end
local function forget(of)
  empty(of)
  call('UNLINK', bin(of))
  call('ZREM', EXPIRY, of)
  call('PUBLISH', '${CHANNEL}', of)
end
local function drop_oldest(of)
  local oldest = call('XRANGE', stream(of), '-', '+', 'COUNT', 1)[1]
  if not oldest then return empty(of) end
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

for _, expired in ipairs(call('ZRANGEBYSCORE', EXPIRY, '-inf', now)) do forget(expired) end
local format, stored_key = unpack(call('HMGET', bin(id), 'format', 'key_hash'))
if format and format ~= '${FORMAT}' then return redis.error_reply('FORMAT ' .. format) end

if operation == 'create' or operation == 'declare' then
  if operation == 'create' and format then return 'taken' end
  if operation == 'create' and call('ZCARD', EXPIRY) >= tonumber(ARGV[6]) then return 'full' end
  if not format then
    empty(id)
    call('HSET', bin(id), 'format', '${FORMAT}', 'last_id', 0, 'dropped', 0, unpack(ARGV, 7))
  end
  call('HSET', bin(id), 'key_hash', key, 'expires_at', ARGV[5])
  call('ZADD', EXPIRY, ARGV[5], id)
  expire()
  return operation == 'create' and 'created' or call('HGETALL', bin(id))
end
if not format then return false end
if operation == 'get' then return call('HGETALL', bin(id)) end
if stored_key ~= key then return false end

if operation == 'update' then
  if #ARGV > 4 then call('HSET', bin(id), unpack(ARGV, 5)) end
  return call('HGETALL', bin(id))
elseif operation == 'append' then
  local echo, max_requests, max_bytes = ARGV[5], tonumber(ARGV[6]), tonumber(ARGV[7])
  while call('XLEN', stream(id)) >= max_requests do drop_oldest(id) end
  while tonumber(call('GET', TOTAL) or 0) + #echo > max_bytes do
    local largest = call('ZREVRANGE', SIZES, 0, 0, 'WITHSCORES')
    if tonumber(largest[2] or 0) <= 0 then break end
    drop_oldest(largest[1])
  end
  local number = call('HINCRBY', bin(id), 'last_id', 1)
  call('XADD', stream(id), string.format('0-%d', number), 'format', '${FORMAT}', 'echo', echo)
  resize(id, #echo)
  expire()
  call('PUBLISH', '${CHANNEL}', id)
  return number
elseif operation == 'list' then
  local found, bytes, after, limit = {}, 0, '0-' .. ARGV[5], tonumber(ARGV[6])
  while true do
    local entry = call('XRANGE', stream(id), '(' .. after, '+', 'COUNT', 1)[1]
    if not entry or #found == limit or bytes >= ${PAGE_BYTES} then
      return { tonumber(call('HGET', bin(id), 'dropped')), entry and 1 or 0, found }
    end
    after, bytes = entry[1], bytes + #entry[2][4]
    found[#found + 1] = { after, entry[2][4] }
  end
elseif operation == 'clear' then
  empty(id)
  call('HSET', bin(id), 'dropped', 0)
elseif operation == 'remove' then
  forget(id)
end
return true
`;
