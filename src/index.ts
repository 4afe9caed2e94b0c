import type { Bytes } from './http/bodies.js';
import type { KernelCall } from './kernel/call.js';
import type { Client } from './kernel/client-types.js';
import type { Codec, Content as WholeBody } from './kernel/content.js';
import type { Parts } from './kernel/parts.js';
import type { HawserRequest } from './kernel/request.js';
import { defaultSettings } from './kernel/settings.js';
import { encodeChecked } from './parts/bodies/checked.js';
import { bodyWith } from './parts/bodies/encode.js';
import { chainWith } from './parts/chain.js';
import { CheckedCall, CheckedClient } from './parts/checks/client.js';
import { sendChecked } from './parts/checks/send.js';
import { addQuery } from './parts/query.js';
import { readBody, toHTTPError } from './parts/read.js';
import { mapTracedError } from './parts/stack.js';
import { CarefulState } from './parts/state.js';
import { sweepAfter } from './parts/sweep.js';
import { contentAs } from './parts/text/content.js';
import { DecodedContent } from './parts/text/declared.js';
import { holdingUploads, makeHeldBody } from './parts/uploads/hold.js';
import { appendUrl } from './parts/url.js';
import { Lifetime } from './tools/lifetimes.js';

// All the types and the errors. The `hawser` and `Content` below replace those of lite.
export * from './lite.js';

/** The most careful way of doing each job. The PURE marks let a bundler drop the list if only an error is imported. */
const parts: Parts = {
  url: appendUrl,
  query: addQuery,
  State: CarefulState,
  body: /* @__PURE__ */ bodyWith(encodeChecked),
  Call: CheckedCall as typeof KernelCall,
  Lifetime,
  middleware: /* @__PURE__ */ holdingUploads(/* @__PURE__ */ chainWith(makeHeldBody, sweepAfter)),
  send: sendChecked,
  error: toHTTPError,
  read: readBody,
  content: /* @__PURE__ */ contentAs(DecodedContent),
  mapError: mapTracedError,
};

/**
 * Makes a client.
 * @example const user = await hawser('https://api.example.com').get('/users/1').json();
 */
export const hawser = (base: string | URL = ''): Client =>
  new CheckedClient(defaultSettings(parts)).base(base);

/** A body that has been read whole, which a reader such as `.json()` turns into its result. */
export const Content: new (
  request: HawserRequest,
  response: Response,
  bytes: Bytes,
  codec: Codec,
) => Content = DecodedContent;
export type Content = WholeBody;

// For writing addons. `hawser/kit` has these too, and more.
export { check, checkFunction, checkNumber, checkObject, MAX_DELAY, TOKEN } from './check.js';
export { discard, isStream, joinChunks } from './http/bodies.js';
export { encodingOf } from './http/charset.js';
export { entriesOf, flatten } from './http/fields.js';
export { isJsonType } from './http/media-type.js';
export { isRedirect } from './http/statuses.js';
export { describeUrl, originOf } from './http/url.js';
export { throwIfAborted } from './kernel/signals.js';
export { readBytes } from './tools/reading.js';
export { copyRequest } from './tools/requests.js';
export { bodyOf, directBody, directBodyOf, withBody } from './tools/responses.js';
export { abort, abortable, onAbort } from './tools/signals.js';
