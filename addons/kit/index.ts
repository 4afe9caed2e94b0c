// `hawser/kit`: what an addon or a transport needs besides the types and errors of `hawser`.

// Options
export {
  check,
  checkFunction,
  checkNumber,
  checkObject,
  MAX_DELAY,
  TOKEN,
} from '../../src/check.js';
export {
  aBoolean,
  aCount,
  aFunction,
  aListOf,
  aNumber,
  anObject,
  type AnyClient,
  aString,
  checkOptions,
  oneOf,
  type Rule,
  toClient,
} from './options.js';
export { checkSchema, isSchemaError, SchemaError, validate } from './schemas.js';

// Signals and lifetimes
export { throwIfAborted } from '../../src/kernel/signals.js';
export {
  discardAtEnd,
  endWith,
  followRequest,
  fork,
  Lifetime,
  lifetimeOf,
  whenCollected,
} from '../../src/tools/lifetimes.js';
export { abort, abortable, abortableResponse, onAbort } from '../../src/tools/signals.js';
export { SharedWork } from './shared-work.js';
export { isAbort, wait, within } from './signals.js';

// URLs and fields
export { entriesOf, flatten } from '../../src/http/fields.js';
export { describeUrl, originOf, percentEncode } from '../../src/http/url.js';

// Requests
export { checkUnsent, isStream, takeStream } from '../../src/http/bodies.js';
export { randomId } from '../../src/http/random-id.js';
export { copyRequest, inStyle, setWasSent, type Stylable } from '../../src/tools/requests.js';
export { Asker } from './asker.js';
export { continues, forget, type Forgetful, isOwnOrigin, mayResend } from './credentials.js';
export { exactBody } from './exact-body.js';
export { type UploadWatcher, watchUpload } from './uploads.js';

// Responses
export { discard, joinChunks } from '../../src/http/bodies.js';
export { encodingOf } from '../../src/http/charset.js';
export { isJsonType } from '../../src/http/media-type.js';
export { readBytes, readErrorBody } from '../../src/tools/reading.js';
export {
  bodyOf,
  directBody,
  directBodyOf,
  undecodedCoding,
  withBody,
} from '../../src/tools/responses.js';
export { lend, observe } from './callbacks.js';
export { readAhead, type ReadAheadResult, toStream, untilEnd, withReader } from './readers.js';
export { holding, ifArrived, isResponse, makeResponse, readWhole } from './responses.js';
export { whenOver } from './when-over.js';

// Redirects and retries
export { isRedirect } from '../../src/http/statuses.js';
export { stop } from '../../src/kernel/addon.js';
export { Budget } from './budget.js';
export { checkIntegrity } from './integrity.js';
export { followHops, followRedirects } from './redirects.js';
export { ForceRetryError, type ForceRetryOptions, isForceRetryError } from './retries.js';

// Frameworks
export { isHostError } from '../../src/hosts/errors.js';
export { headerOf } from '../../src/hosts/headers.js';
export { unwatched } from '../../src/hosts/next.js';

// Transports
export { hasLeft, type Phases, type Trace, trace } from '../../src/http/exchange.js';
