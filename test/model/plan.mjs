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
  entry: oneOf('hawser', 'lite'),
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

/** A plan less what `hawser/core` refuses. Half of them take its own `retry` and `hooks`. */
const onCore = (drawn, seed) => ({
  ...drawn,
  entry: 'core',
  hasPlainAddons: seed % 4 === 1,
  addons: drawn.addons.filter((name) => name !== 'queryStyle'),
  calls: drawn.calls.map((planned) => ({
    ...planned,
    isFactory: false,
    body: ['node', 'iterable'].includes(planned.body) ? 'web' : planned.body,
  })),
});

export function planOf(seed) {
  const [drawn] = fc.sample(plan, { seed, numRuns: 1, unbiased: true });
  return drawn.entry === 'lite' && seed % 2 ? onCore(drawn, seed) : drawn;
}
