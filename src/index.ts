export { type BaseClient, type Client, type ClientHost, hawser } from './client.js';
export type { BaseCall, Call, CallHost, CaughtBy, StreamControls } from './call.js';
export type { CatcherHost, CatcherMethod, Catchers, ErrorFor } from './catchers.js';
export {
  HawserError,
  HTTPError,
  isHawserError,
  isHTTPError,
  isNetworkError,
  isParseError,
  isTimeoutError,
  isTooLargeError,
  NetworkError,
  ParseError,
  TimeoutError,
  TooLargeError,
} from './errors.js';
export type { AuthProvider, HeaderValues } from './headers.js';
export { copyRequest, type FetchOptions, type HawserRequest } from './request.js';
export type { Transport, TransportInit } from './transport.js';

// For writing addons.
export { abort, abortable, onAbort, throwIfAborted } from './abort.js';
export type { Addon, Extensions, ExtensionsOf, Outcome } from './addon.js';
export { type BodyFactory, type Codec, isStream, type SendableBody } from './body.js';
export { check, checkFunction, checkNumber, checkObject, MAX_DELAY } from './check.js';
export { Content, encodingOf, isJsonType } from './content.js';
export type { CallInfo } from './flight.js';
export { TOKEN } from './headers.js';
export { entriesOf, flatten, type QueryValues } from './query.js';
export {
  bodyOf,
  type BodyReader,
  type BodySource,
  type DirectBody,
  directBody,
  directBodyOf,
  discard,
  joinChunks,
  readBytes,
  withBody,
} from './response.js';
export type { Middleware, Next, Stage } from './stages.js';
export { isRedirect } from './status.js';
export { describeUrl, originOf, type PathParams, type PathValue } from './url.js';
