-- wrk's script. Arguments: the body's file, where the id goes in the body, and how many requests to build.
-- Each request has its own id, in a header and in the body. All are built before the clock starts,
-- so that wrk only has to pick the next.
local FIRST_ID = 100000
local requests = {}
local position = 0

function init(args)
  local body = assert(io.open(args[1], "rb")):read("*a")
  local id_at, count = tonumber(args[2]), tonumber(args[3])
  for index = 1, count do
    local id = tostring(FIRST_ID + index)
    wrk.headers["X-Request-Id"] = id
    if #body == 0 then
      requests[index] = wrk.format("GET")
    else
      requests[index] = wrk.format("POST", nil, nil, body:sub(1, id_at) .. id .. body:sub(id_at + #id + 1))
    end
  end
end

function request()
  position = position % #requests + 1
  return requests[position]
end

function done(summary, latency)
  local errors = summary.errors
  local failed = errors.connect + errors.read + errors.write + errors.status + errors.timeout
  io.write(string.format("RESULT %d %d %d %d\n", summary.requests, summary.duration, latency:percentile(99), failed))
end
