// A loopback server that fails a share of its requests. It needs a process of its own: Node accepts
// one connection per turn of the event loop, so beside a busy client new ones would wait for a second.
import { createHash } from 'node:crypto';
import { createServer } from 'node:http';
import { answerFor, LASTING_TOKEN } from './answers.mjs';

const { seed, failureRate, tokenLifetime, stallWeight } = JSON.parse(process.argv[2]);

const send = (response, status, value, headers) =>
  response
    .writeHead(status, { 'content-type': 'application/json', ...headers })
    .end(JSON.stringify(value));

function sendHalf(response, value, then) {
  const body = JSON.stringify(value);
  response.writeHead(200, { 'content-type': 'application/json', 'content-length': body.length });
  response.write(body.slice(0, body.length / 2), then);
}

// All but the two refusals strike after a write has been applied, which is the dangerous moment.
const faults = {
  reset: { weight: 10, strike: (response) => response.socket?.resetAndDestroy() },
  cut: {
    weight: 10,
    strike: (response, value) => sendHalf(response, value, () => response.destroy()),
  },
  stall: { isStall: true, strike() {} },
  stallInBody: { isStall: true, strike: (response, value) => sendHalf(response, value) },
  429: {
    weight: 8,
    refuses: true,
    strike: (response) => send(response, 429, {}, { 'retry-after-ms': 2 }),
  },
  503: { weight: 10, refuses: true, strike: (response) => send(response, 503, {}) },
};
const lotsOf = (stallWeight) =>
  Object.entries(faults).flatMap(([kind, { isStall, weight }]) =>
    Array(isStall ? stallWeight : weight).fill(kind),
  );

const increment = (counts, key) => counts.set(key, (counts.get(key) ?? 0) + 1).get(key);

const lots = lotsOf(stallWeight);
const seen = {
  requests: 0,
  open: 0,
  faults: new Map(),
  applied: new Map(),
};
const attempts = new Map();
const answersByKey = new Map();
const currentToken = () => `token-${Math.floor(seen.requests / tokenLifetime)}`;

// By name and attempt, not by arrival, so that every client meets the same faults.
function drawFault(name) {
  const hash = createHash('sha256')
    .update(`${seed} ${name} ${increment(attempts, name)}`)
    .digest();
  const isFaulty = hash.readUInt32BE(0) / 2 ** 32 < failureRate;
  return isFaulty ? lots[hash.readUInt32BE(4) % lots.length] : undefined;
}

function write(name, key) {
  if (answersByKey.has(key)) return answersByKey.get(key);
  increment(seen.applied, name);
  if (key) answersByKey.set(key, answerFor(name));
  return answerFor(name);
}

function answer({ method, url, headers }, body, response) {
  if (url === '/token') return send(response, 200, currentToken());
  const token = headers.authorization?.replace('Bearer ', '');
  const isAllowed = token === LASTING_TOKEN || token === currentToken();
  seen.requests++;
  if (!isAllowed) {
    increment(seen.faults, '401');
    return send(response, 401, {});
  }

  const isWrite = method === 'POST';
  const name = isWrite ? JSON.parse(body).name : `${url} for ${headers['x-user']}`;
  const kind = drawFault(name);
  const fault = faults[kind];
  if (fault) increment(seen.faults, kind);
  if (fault?.refuses) return fault.strike(response);
  const value = isWrite ? write(name, headers['idempotency-key']) : answerFor(name);
  return fault ? fault.strike(response, value) : send(response, 200, value);
}

const server = createServer({ keepAliveTimeout: 60_000 }, (request, response) => {
  seen.open++;
  response.on('close', () => seen.open--);
  let body = '';
  request.on('data', (chunk) => (body += chunk));
  request.on('end', () => answer(request, body, response));
});

const replies = {
  open: () => seen.open,
  totals: () => ({
    requests: seen.requests,
    faults: Object.fromEntries(seen.faults),
    applied: Object.fromEntries(seen.applied),
  }),
};

server.listen(0, '127.0.0.1', () => process.send(`http://127.0.0.1:${server.address().port}`));
process.on('message', (question) => process.send(replies[question]()));
process.on('disconnect', () => process.exit());
