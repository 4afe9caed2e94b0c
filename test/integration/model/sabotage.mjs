// Each breaks one rule on purpose, by a change to the source as it is bundled. The model must notice.
export const SABOTAGES = {
  'dedupe gives Set-Cookie to a stranger': {
    rule: 1,
    file: 'addons/dedupe/shared-request.ts',
    change: ["own.headers.delete('set-cookie')", ''],
  },
  'bearer gives a refresh to every call that has waited for it': {
    rule: 1,
    file: 'addons/common/login/refreshes.ts',
    change: ['(name || isOneUser) && other.origin', 'other.origin'],
  },
  'bearer does not look for a sign-out after a refresh': {
    rule: 1,
    file: 'addons/common/login/index.ts',
    change: ['(await owners.choose(request, token, isFresh)) === token', 'true'],
  },
  'the cache takes an unknown header for harmless': {
    rule: 1,
    file: 'addons/common/share-key.ts',
    change: ['!NEUTRAL_HEADERS.includes(name)', '/auth|cookie|org|cert/.test(name)'],
  },
  'a redirected write moves to another replica': {
    rule: 2,
    file: 'addons/replicas/failover.ts',
    change: ['hops.count !== 1', 'false'],
  },
  'idleTimeout leaves the failure of its cancel unhandled': {
    rule: 5,
    file: 'addons/idle-timeout.ts',
    change: ['source.cancel().catch(() => {})', 'source.cancel()'],
  },
  'close({ timeout }) leaves its timer': {
    rule: 6,
    file: 'addons/node/running.ts',
    change: ['() => clearTimeout(timer)', '() => timer'],
  },
  'retry repeats a POST': {
    rule: 2,
    file: 'addons/retry/index.ts',
    change: ['method.toUpperCase() === request.method', 'true'],
  },
  'a cut gzip body is taken as whole': {
    rule: 3,
    file: 'addons/node/codings/deflate.ts',
    change: [
      'createInflateRaw(ZLIB_OPTIONS)',
      'createInflateRaw({ finishFlush: zlib.constants.Z_SYNC_FLUSH })',
    ],
  },
  'a redirect drops If-Match': {
    rule: 4,
    file: 'src/host/redirects/hop.ts',
    change: ['idempotency-key if-match', 'idempotency-key'],
  },
  'the failure of a body is left unhandled': {
    rule: 5,
    file: 'addons/node/inbox.ts',
    change: ['this.#closed.catch(() => {});', ''],
  },
  "a call keeps listening to its caller's signal": {
    rule: 6,
    file: 'src/lifetime.ts',
    change: ['this.onEnd(this.follow(signal))', 'this.follow(signal)'],
  },
  'a span shows the query': {
    rule: 7,
    file: 'addons/telemetry.ts',
    change: ['redactUrl(request)', 'request.url'],
  },
};
