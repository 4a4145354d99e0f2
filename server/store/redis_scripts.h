/* The store's calls as Lua scripts, which Redis runs atomically and by its own clock.
 *
 *     dtmm:format    the version of all that follows
 *     dtmm:queue     a stream with an entry for each unfinished job. Those that the group `workers` has read
 *                    and not acknowledged are running, and their idle time is the age of the lease
 *     dtmm:job:ID    a hash: owner, key, digest, status, progress, attempt, strikes, entry, bytes, text.
 *                    A long answer goes on from `text` in text:1, text:2 and so on
 *     dtmm:key:KEY   the id of the job that was submitted with that idempotency key
 *     dtmm:expiry    finished jobs, scored by the end of their retention in milliseconds
 *     dtmm:bytes     the sum of the jobs' `bytes`
 *
 * Every script takes the rules as its first arguments, then its own. It returns a list of strings: the name
 * of a store_outcome, and what goes with it. */
#ifndef DTMM_SERVER_STORE_REDIS_SCRIPTS_H
#define DTMM_SERVER_STORE_REDIS_SCRIPTS_H

/* Data of a newer format makes every script return {'newer', FORMAT} before it has written anything. */
#define LUA_START                                                                               \
    "local format, job_bytes, most_queued, most_bytes, lease, retention = unpack(ARGV, 1, 6)\n" \
    "local call = redis.call\n"                                                                 \
    "local found = call('GET', 'dtmm:format')\n"                                                \
    "if found and tonumber(found) > tonumber(format) then return {'newer', found} end\n"        \
    "local time = call('TIME')\n"                                                               \
    "local now = time[1] * 1000 + math.floor(time[2] / 1000)\n"                                 \
    "local function job(id) return 'dtmm:job:' .. id end\n"                                     \
    "local function get(id, field) return call('HGET', job(id), field) end\n"

#define LUA_QUEUE                                                                           \
    "local function enqueue(id)\n"                                                          \
    "  call('SET', 'dtmm:format', format, 'NX')\n"                                          \
    "  redis.pcall('XGROUP', 'CREATE', 'dtmm:queue', 'workers', '0', 'MKSTREAM')\n"         \
    "  local entry = call('XADD', 'dtmm:queue', '*', 'id', id)\n"                           \
    "  call('HSET', job(id), 'status', 'queued', 'progress', 0, 'entry', entry)\n"          \
    "end\n"                                                                                 \
    "local function dequeue(entry)\n"                                                       \
    "  call('XACK', 'dtmm:queue', 'workers', entry)\n"                                      \
    "  call('XDEL', 'dtmm:queue', entry)\n"                                                 \
    "end\n"                                                                                 \
    "local function totals()\n"                                                             \
    "  local entries = call('XLEN', 'dtmm:queue')\n"                                        \
    "  local running = entries > 0 and call('XPENDING', 'dtmm:queue', 'workers')[1] or 0\n" \
    "  return entries - running, running, tonumber(call('GET', 'dtmm:bytes') or 0)\n"       \
    "end\n"

/* remove_expired takes at most 1000 jobs a call, since Redis serves nobody else while a script runs. */
#define LUA_LIFE                                                                                         \
    "local function resize(id, bytes)\n"                                                                 \
    "  call('INCRBY', 'dtmm:bytes', bytes - (get(id, 'bytes') or 0))\n"                                  \
    "  call('HSET', job(id), 'bytes', bytes)\n"                                                          \
    "end\n"                                                                                              \
    "local function fits(id, size)\n"                                                                    \
    "  return call('GET', 'dtmm:bytes') - get(id, 'bytes') + size + job_bytes <= tonumber(most_bytes)\n" \
    "end\n"                                                                                              \
    "local function close(id, status, size, pieces, first_piece)\n"                                      \
    "  call('HSET', job(id), 'status', status, 'text', first_piece)\n"                                   \
    "  while call('HDEL', job(id), 'text:' .. pieces) == 1 do pieces = pieces + 1 end\n"                 \
    "  dequeue(get(id, 'entry'))\n"                                                                      \
    "  resize(id, size + job_bytes)\n"                                                                   \
    "  call('ZADD', 'dtmm:expiry', now + retention, id)\n"                                               \
    "end\n"                                                                                              \
    "local function remove(id)\n"                                                                        \
    "  call('ZREM', 'dtmm:expiry', id)\n"                                                                \
    "  resize(id, 0)\n"                                                                                  \
    "  call('DEL', job(id), 'dtmm:key:' .. (get(id, 'key') or ''))\n"                                    \
    "end\n"                                                                                              \
    "local function remove_expired()\n"                                                                  \
    "  local expired = call('ZRANGEBYSCORE', 'dtmm:expiry', 0, now, 'LIMIT', 0, 1000)\n"                 \
    "  for _, id in ipairs(expired) do remove(id) end\n"                                                 \
    "end\n"

#define LUA_RECORD                                                                                          \
    "local function expiry(id) return tonumber(call('ZSCORE', 'dtmm:expiry', id)) end\n"                    \
    "local function visible(id, owner) return get(id, 'owner') == owner and (expiry(id) or now + 1) > now " \
    "end\n"                                                                                                 \
    "local function record(id, ...) return {'ok', id, get(id, 'status'), get(id, 'progress'), ...} end\n"

/* Redis itself lets anyone renew or acknowledge an entry, so the attempt number is checked here. */
#define LUA_CLAIMED                            \
    "local id, attempt = unpack(ARGV, 7, 8)\n" \
    "if get(id, 'status') ~= 'running' or get(id, 'attempt') ~= attempt then return {'missing'} end\n"

static const char SCRIPT_CHECK[] = LUA_START "return {'ok'}\n";

static const char SCRIPT_SUBMIT[] = LUA_START LUA_QUEUE LUA_LIFE LUA_RECORD
    "local id, owner, key, digest, text = unpack(ARGV, 7)\n"
    "remove_expired()\n"
    "local earlier = key ~= '' and call('GET', 'dtmm:key:' .. key)\n"
    "if earlier and visible(earlier, owner) then\n"
    "  return get(earlier, 'digest') == digest and record(earlier) or {'conflict'}\n"
    "elseif earlier then remove(earlier) end\n"
    "local queued, _, bytes = totals()\n"
    "if queued >= tonumber(most_queued) then return {'queue_full'} end\n"
    "if bytes + #text + job_bytes > tonumber(most_bytes) then return {'full'} end\n"
    "call('HSET', job(id), 'owner', owner, 'key', key, 'digest', digest, 'attempt', 0, 'strikes', 0,\n"
    "     'text', text)\n"
    "if key ~= '' then call('SET', 'dtmm:key:' .. key, id) end\n"
    "resize(id, #text + job_bytes)\n"
    "enqueue(id)\n"
    "return record(id)\n";

static const char SCRIPT_READ[] = LUA_START LUA_RECORD
    "local id, owner, room, piece = unpack(ARGV, 7)\n"
    "if not visible(id, owner) then return {'missing'} end\n"
    "if not expiry(id) then return record(id) end\n"
    "local size = get(id, 'bytes') - job_bytes\n"
    "local text = size <= tonumber(room) and get(id, piece == '0' and 'text' or 'text:' .. piece)\n"
    "return record(id, text, tostring(size))\n";

static const char SCRIPT_CANCEL[] =
    LUA_START LUA_QUEUE LUA_LIFE LUA_RECORD "local id, owner = unpack(ARGV, 7)\n"
                                            "if not visible(id, owner) then return {'missing'} end\n"
                                            "if expiry(id) then remove(id) return {'removed'} end\n"
                                            "close(id, 'cancelled', 0, 1, '')\n"
                                            "return record(id)\n";

/* `passed_over` is the number of strikes at which a lapsed job is left to others. One call looks at
 * no more than 100 lapsed jobs. */
static const char SCRIPT_CLAIM[] = LUA_START LUA_QUEUE
    "local consumer, may_take_over, passed_over = unpack(ARGV, 7)\n"
    "local function start(entry, strike)\n"
    "  local id = entry[2][2]\n"
    "  if not get(id, 'status') then dequeue(entry[1]) return {'missing'} end\n"
    "  call('HSET', job(id), 'status', 'running', 'progress', 0)\n"
    "  return {'ok', id, tostring(call('HINCRBY', job(id), 'attempt', 1)),\n"
    "          tostring(call('HINCRBY', job(id), 'strikes', strike)), get(id, 'text')}\n"
    "end\n"
    "local queued, running = totals()\n"
    "if running > 0 and may_take_over == 'yes' then\n"
    "  for _, lapsed in ipairs(call('XPENDING', 'dtmm:queue', 'workers', 'IDLE', lease, '-', '+', 100)) do\n"
    "    local entry = call('XRANGE', 'dtmm:queue', lapsed[1], lapsed[1])[1]\n"
    "    if entry and get(entry[2][2], 'strikes') ~= passed_over then\n"
    "      call('XCLAIM', 'dtmm:queue', 'workers', consumer, 0, entry[1])\n"
    "      return start(entry, 1)\n"
    "    end\n"
    "  end\n"
    "end\n"
    "local fresh = queued > 0 and\n"
    "    call('XREADGROUP', 'GROUP', 'workers', consumer, 'COUNT', 1, 'STREAMS', 'dtmm:queue', '>')\n"
    "return fresh and start(fresh[1][2][1], 0) or {'missing'}\n";

static const char SCRIPT_RENEW[] =
    LUA_START LUA_CLAIMED "local consumer, progress = unpack(ARGV, 9)\n"
                          "call('XCLAIM', 'dtmm:queue', 'workers', consumer, 0, get(id, 'entry'), 'JUSTID')\n"
                          "call('HSET', job(id), 'progress', progress)\n"
                          "return {'ok'}\n";

static const char SCRIPT_RELEASE[] = LUA_START LUA_QUEUE LUA_CLAIMED "dequeue(get(id, 'entry'))\n"
                                                                     "enqueue(id)\n"
                                                                     "return {'ok'}\n";

/* Stores one piece of a long answer. All pieces but the first are sent this way, in order, and SCRIPT_FINISH
 * brings the first. `close` deletes any that an unfinished attempt left behind. */
static const char SCRIPT_PUT_PIECE[] = LUA_START LUA_QUEUE LUA_LIFE LUA_CLAIMED
    "local consumer, size, piece, text = unpack(ARGV, 9)\n"
    "if not fits(id, size) then return {'full'} end\n"
    "call('XCLAIM', 'dtmm:queue', 'workers', consumer, 0, get(id, 'entry'), 'JUSTID')\n"
    "call('HSET', job(id), 'text:' .. piece, text)\n"
    "return {'ok'}\n";

static const char SCRIPT_FINISH[] =
    LUA_START LUA_QUEUE LUA_LIFE LUA_CLAIMED "local status, size, pieces, first_piece = unpack(ARGV, 9)\n"
                                             "if status == 'succeeded' then\n"
                                             "  if not fits(id, size) then return {'full'} end\n"
                                             "  call('HSET', job(id), 'progress', 1)\n"
                                             "end\n"
                                             "close(id, status, size, pieces, first_piece)\n"
                                             "return {'ok'}\n";

/* Each process joins the group as a new consumer, so those that have been silent for a minute are deleted.
 * One that still holds entries is kept, because deleting it would lose them. */
static const char SCRIPT_PURGE[] = LUA_START LUA_QUEUE LUA_LIFE
    "remove_expired()\n"
    "for _, consumer in ipairs(redis.pcall('XINFO', 'CONSUMERS', 'dtmm:queue', 'workers')) do\n"
    "  local name, holds, silent = consumer[2], consumer[4], consumer[6]\n"
    "  if holds == 0 and silent > 60000 then call('XGROUP', 'DELCONSUMER', 'dtmm:queue', 'workers', name) "
    "end\n"
    "end\n"
    "local queued, running, bytes = totals()\n"
    "return {'ok', tostring(queued), tostring(running), tostring(bytes)}\n";

#endif
