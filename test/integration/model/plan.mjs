// What one draw consists of. A plan is plain data, so that a failure can be printed and run again.
import fc from 'fast-check';

const oneOf = (...values) => fc.constantFrom(...values);
const mostly = (usual, other, weight = 2) =>
  fc.oneof({ weight, arbitrary: fc.constant(usual) }, other);

const STAGES = ['call', 'retry', 'attempt', 'reuse', 'network'];
const ADDONS =
  'breaker cache cookies dedupe delay hedge hooks limit log progress queryStyle redirects resume retry telemetry timing xsrf'.split(
    ' ',
  );
const FAULTS = 'reset cut stall stallBody gzip slow500 503 429 401 303 307 elsewhere early'.split(
  ' ',
);

const call = fc.record({
  user: oneOf('ada', 'ada', 'bo', 'nobody'),
  method: oneOf('GET', 'GET', 'GET', 'PUT', 'POST'),
  path: oneOf('a', 'a', 'a', 'b'),
  body: oneOf('text', 'bytes', 'blob', 'form', 'node', 'web', 'iterable'),
  isFactory: fc.boolean(),
  bodyFault: mostly('none', oneOf('atOnce', 'midway', 'used'), 4),
  reader: oneOf('json', 'text', 'bytes', 'raw', 'rawDropped', 'lines', 'linesLeft', 'late'),
  /** Calls of one wave start together, when the wave before has settled. */
  wave: oneOf(0, 0, 1),
  abort: mostly(
    null,
    fc.record({
      at: oneOf('start', 'middleware', 'arrival', 'jar', 'jar', 'refresh', 'timer'),
      count: fc.nat(2),
    }),
  ),
});

const plan = fc.record({
  build: oneOf('full', 'small'),
  transport: oneOf('fetch', 'node'),
  addons: fc.shuffledSubarray(ADDONS),
  /** How a request says who is asking. */
  carrier: oneOf(
    'auth',
    'refresh',
    'token',
    'hook',
    'context',
    'asyncStore',
    'jar',
    'transport',
    'sign',
    'oauth',
  ),
  carrierStage: oneOf(...STAGES),
  middleware: fc.array(
    fc.record({
      stage: oneOf(...STAGES),
      kind: oneOf('pass', 'slow', 'peek', 'wrap', 'again', 'throw', 'ownSignal'),
    }),
    { maxLength: 2 },
  ),
  cacheControl: oneOf(
    'max-age=60',
    'max-age=60',
    'max-age=0',
    'max-age=0, stale-while-revalidate=60',
    'no-store',
  ),
  hasStore: fc.boolean(),
  refreshHangs: mostly(false, fc.constant(true), 9),
  calls: fc.array(call, { minLength: 2, maxLength: 6 }),
  /** What the server does to each request in turn. Later ones are answered well. */
  script: fc.array(mostly('ok', oneOf(...FAULTS), 1), { maxLength: 6 }),
});

/** A plan less what no page meets: redirects, which a browser hides, and the quirks of Node's uploads. */
const inPage = (drawn) => ({
  ...drawn,
  script: drawn.script.map((fault) =>
    ['303', '307', 'elsewhere', 'deadEnd'].includes(fault) ? 'ok' : fault,
  ),
  calls: drawn.calls.map((planned) => ({
    ...planned,
    body: ['node', 'web', 'iterable'].includes(planned.body) ? 'blob' : planned.body,
  })),
});

/** Drawn apart from the plan, which then stays the same for a release that lacks what these need. */
const conditions = fc.record({
  wire: oneOf('plain', 'plain', 'tls', 'http2', 'http2'),
  connections: mostly(Infinity, oneOf(1, 2)),
  /** Of every body, in hundreds of bytes. */
  size: mostly(2, oneOf(30, 1500), 4),
  storeDelay: oneOf(0, 3, 30),
  hasLimiter: fc.boolean(),
  /** The addons and the transport come from a second copy of the package. */
  hasTwoCopies: mostly(false, fc.constant(true), 3),
  hasTimeouts: mostly(true, fc.constant(false), 3),
  /** The server starts a session for each request that has no credentials, and two such come at once. */
  startsSessions: mostly(false, fc.constant(true), 4),
  /** What `token` gives a user who has none yet, where `bearer` finds users in an async store. */
  standIn: mostly(null, oneOf('', 'none'), 7),
  /** Addons that came after the plan's own. */
  moreAddons: fc.subarray(['idleTimeout', 'replicas']),
  hasKeys: fc.boolean(),
  /** Each replaces the step of the script, or the call's reader, at its index. */
  faults: fc.array(mostly(null, oneOf('dead', 'cutGzip', 'badGzip'), 4), {
    minLength: 6,
    maxLength: 6,
  }),
  readers: fc.array(mostly(null, oneOf('events', 'pages'), 5), { minLength: 6, maxLength: 6 }),
});

/** Drawn apart again, so that the seeds of known faults keep their plans. */
const twists = fc.record({
  /** The name of a header that picks the user, of which `Vary` says nothing. */
  userHeader: mostly(null, oneOf('x-shop', 'accept-profile', 'from', 'referer', 'x-v'), 7),
  /** One store, as in a page. Ada signs out and Bo in, which `user` or `forgetTokens` tells. */
  change: mostly(
    null,
    fc.record({
      at: oneOf('refresh', 'refresh', 'arrival', 'middleware'),
      count: fc.nat(1),
      isNamed: fc.boolean(),
    }),
    5,
  ),
  /** The index in the script of a 303 to a server that is down. */
  deadEnd: mostly(null, fc.nat(1), 4),
  /** Cancelling a stalled body rejects, as it may with a transport of the user's. */
  cancelFails: mostly(false, fc.constant(true), 7),
  /** `agentTransport()` takes the place of `nodeTransport()`, unless the draw needs HTTP/2. */
  hasAgent: fc.boolean(),
});

/** Two users who read one URL, one after the other. */
const IN_TURN = ['ada', 'bo'].map((user, wave) => ({
  user,
  wave,
  method: 'GET',
  path: 'b',
  reader: 'text',
  abort: null,
}));

function withTwists(drawn, given) {
  const script = [...drawn.script];
  if (given.deadEnd !== null) script.splice(given.deadEnd, 0, 'deadEnd');
  const stalls = given.cancelFails && drawn.hasTimeouts;
  if (stalls) script.unshift('stallBody');
  // Each twist comes with the addon that it puts to the test.
  const addons = [
    ...new Set([...drawn.addons, given.userHeader && 'cache', stalls && 'idleTimeout']),
  ].filter(Boolean);
  const inTurn = (planned) => ({ ...planned, user: planned.wave ? 'bo' : 'ada' });
  return {
    ...drawn,
    ...given,
    script,
    addons,
    ...(given.hasAgent &&
      drawn.transport === 'node' &&
      drawn.wire !== 'http2' && { transport: 'agent' }),
    ...(given.userHeader && { carrier: 'header', calls: [...drawn.calls, ...IN_TURN] }),
    ...(given.change && { carrier: 'page', calls: drawn.calls.map(inTurn) }),
  };
}

const STRANGER = { user: 'nobody', method: 'GET', path: 'b', reader: 'text', wave: 0, abort: null };

function withConditions(drawn, { faults, readers, moreAddons, ...given }) {
  const isNode = drawn.transport === 'node';
  const adjust = (fault) => {
    // `fetch` takes a gzip body that ends early for a whole one: see docs/client.md.
    if (fault === 'cutGzip' && !isNode) return 'badGzip';
    // Without a timeout, a call may wait for ever on a server that is alive and silent.
    return !given.hasTimeouts && fault.startsWith('stall') ? 'dead' : fault;
  };
  return {
    ...drawn,
    ...given,
    ...(!isNode && { wire: given.wire === 'plain' ? 'plain' : 'tls', connections: Infinity }),
    ...(given.standIn !== null && { carrier: 'asyncBearer' }),
    addons: [...drawn.addons, ...moreAddons],
    refreshHangs: drawn.refreshHangs && given.hasTimeouts,
    script: drawn.script.map((fault, index) => adjust(faults[index] ?? fault)),
    calls: [...drawn.calls, ...(given.startsSessions ? [STRANGER, STRANGER] : [])].map(
      (planned, index) =>
        readers[index] && planned.method === 'GET'
          ? { ...planned, reader: readers[index], path: readers[index] }
          : planned,
    ),
  };
}

const sample = (arbitrary, seed) => fc.sample(arbitrary, { seed, numRuns: 1, unbiased: true })[0];

/** @param isBasic Leaves out the conditions. */
export function planOf(seed, isBasic = false) {
  const basic = { wire: 'plain', connections: Infinity, size: 2, hasTimeouts: true };
  const drawn = isBasic
    ? { ...sample(plan, seed), ...basic }
    : withTwists(
        withConditions(sample(plan, seed), sample(conditions, -seed)),
        sample(twists, seed + 1e6),
      );
  const isSmall = drawn.build === 'small' && drawn.transport === 'fetch' && !isBasic;
  return isSmall ? inPage(drawn) : { ...drawn, build: 'full' };
}
