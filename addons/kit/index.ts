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
export { fork, Lifetime, lifetimeOf } from './core.js';
export { whenOver } from './when-over.js';
export { withReader } from './with-reader.js';
