// `hawser/kit`: what an addon or a transport needs besides the types and errors of `hawser`.
export {
  abort,
  abortable,
  bodyOf,
  check,
  checkFunction,
  checkNumber,
  checkObject,
  copyRequest,
  describeUrl,
  directBody,
  directBodyOf,
  discard,
  encodingOf,
  entriesOf,
  flatten,
  isJsonType,
  isRedirect,
  isStream,
  joinChunks,
  MAX_DELAY,
  onAbort,
  originOf,
  readBytes,
  throwIfAborted,
  TOKEN,
  withBody,
} from '../../src/index.js';
export { randomId } from '../http/random-id.js';
export { Asker } from './asker.js';
export { Budget } from './budget.js';
export { fork, Lifetime, lifetimeOf, percentEncode } from './core.js';
export { exactBody } from './exact-body.js';
export { followRedirects } from './follow-redirects.js';
export { isAbort } from './is-abort.js';
export { isResponse } from './is-response.js';
export { mayResend } from './may-resend.js';
export {
  aBoolean,
  aCount,
  aFunction,
  aListOf,
  aNumber,
  anObject,
  aString,
  checkOptions,
  oneOf,
  type Rule,
} from './options.js';
export { isOwnOrigin } from './own-origin.js';
export { ForceRetryError, isForceRetryError, stop } from './retries.js';
export { wait } from './wait.js';
export { whenOver } from './when-over.js';
export { withReader } from './with-reader.js';
