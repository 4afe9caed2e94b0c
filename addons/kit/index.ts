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
export { Asker } from './asker.js';
export { fork, Lifetime, lifetimeOf } from './core.js';
export { isAbort } from './is-abort.js';
export { isResponse } from './is-response.js';
export { ForceRetryError, isForceRetryError, stop } from './retries.js';
export { wait } from './wait.js';
export { whenOver } from './when-over.js';
export { withReader } from './with-reader.js';
