// The limits of the runtimes, as docs/runtimes.md states them. These cases still run, and must fail
// as `failure` says. `on` holds names of runtimes, or traits.
export const exceptions = [
  {
    on: ['small'],
    cases: /^credentials in the URL become a header/,
    failure: /^TypeError: A password must be sent by basic/,
    why: 'the small build refuses them',
  },
  {
    on: ['chromium'],
    cases: /^a stream body arrives|in steps for a stream$/,
    failure: /^NetworkError/,
    why: 'Chromium sends a stream over HTTP/2 and later only',
  },
  {
    on: ['firefox'],
    cases: /^a stream body arrives|in steps for a stream$/,
    failure: /^TypeError: A stream body must be/,
    why: 'Firefox cannot send a stream',
  },
  {
    on: ['browser', 'workerd-old'],
    cases: /^an async iterable body arrives/,
    failure: /^TypeError: A stream body must be/,
    why: 'this fetch takes no async iterable',
  },
  {
    on: ['browser', 'bun', 'workerd'],
    cases: /in steps for bytes$/,
    failure: /Only 2 reports/,
    why: 'this fetch reads bytes out of sight',
  },
  {
    on: ['browser', 'workerd-old'],
    cases: /refresh makes after an await$/,
    failure: /refreshTimeout.*api.without\('bearer'\)/,
    why: 'there is no AsyncLocalStorage',
  },
  {
    on: ['firefox'],
    cases: /^a cut body that is compressed/,
    failure: /Expected a rejection|got ParseError/,
    why: 'Firefox reports a clean end',
  },
  {
    on: ['firefox'],
    cases: /^a raw body outlives the timeout/,
    failure: /got AbortError/,
    why: "Firefox gives an AbortError in place of the signal's reason",
  },
  {
    on: ['firefox'],
    cases: /^(leaving|aborting) a silent stream closes/,
    failure: /stayed open/,
    why: 'Firefox closes a cancelled body when more of it arrives',
  },
  {
    on: ['bun'],
    cases: /^a handler returns a call without awaiting/,
    failure: /got \[200,null\]/,
    why: 'Bun.serve waits for a real promise only',
  },
  {
    on: ['bun'],
    cases: /^a handler returns the compressed Response/,
    failure: /ZlibError/,
    why: 'the decoded body keeps its Content-Encoding',
  },
  {
    on: ['deno'],
    cases: /^a handler returns the compressed Response of (cache|progress|an HTTPError)/,
    failure: /Invalid gzip header/,
    why: 'the decoded body keeps its Content-Encoding',
  },
  {
    on: ['workerd-old'],
    cases: /^no rejection is unhandled/,
    failure: /Network connection lost/,
    why: 'workerd raises the event before a handler has had its turn',
  },
];
