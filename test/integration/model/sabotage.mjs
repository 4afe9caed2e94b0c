// Each breaks one rule on purpose, by a change to the source as it is bundled. The model must notice.
export const SABOTAGES = {
  'dedupe gives Set-Cookie to a stranger': {
    rule: 1,
    file: 'addons/dedupe/shared-request.ts',
    change: ["own.headers.delete('set-cookie')", ''],
  },
  'bearer takes the users of one stand-in for one': {
    rule: 1,
    file: 'addons/bearer/sessions.ts',
    change: ['isInDoubt: !!ask && !user', 'isInDoubt: false'],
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
    change: ['redactUrl(request.url)', 'request.url'],
  },
};
