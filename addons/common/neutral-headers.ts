// Any header may pick whose data a server gives, except these.

import { CONDITIONS } from './conditions.js';

/** They only label a request, for tracing or for a log. */
export const LABELS = [
  'traceparent',
  'tracestate',
  'baggage',
  'b3',
  'x-b3-traceid',
  'x-b3-spanid',
  'x-b3-parentspanid',
  'x-b3-sampled',
  'x-b3-flags',
  'sentry-trace',
  'uber-trace-id',
  'x-amzn-trace-id',
  'x-cloud-trace-context',
  'request-id',
  'x-request-id',
  'x-correlation-id',
  'x-client-request-id',
  'x-ms-client-request-id',
  'idempotency-key',
];

/** With the labels: those that ask for a form or a part of the same content, or steer caches. */
export const NEUTRAL_HEADERS = /* @__PURE__ */ LABELS.concat(
  ['accept', 'accept-charset', 'accept-encoding', 'accept-language', 'user-agent'],
  ['cache-control', 'pragma', 'range'],
  CONDITIONS,
);

/** The option `ignoreHeaders`, in lower case. The headers by which HTTP itself names a user or a site always count. */
export const toIgnored = (names: readonly string[] = []): string[] =>
  names
    .map((name) => name.toLowerCase())
    .filter((name) => !['authorization', 'cookie', 'host'].includes(name));
