// What every entry exports besides its client: the errors, and the types of addons and transports.
export type { BodyFactory, SendableBody } from '../http/bodies.js';
export type { Field, FieldStyle } from '../http/fields.js';
export type {
  Absent,
  Addon,
  Extended,
  Extensions,
  ExtensionsOf,
  NotForCore,
  Outcome,
  RetryState,
} from './addon.js';
export type {
  BaseCoreCall,
  CallHost,
  CaughtBy,
  CoreCall,
  CoreCallHost,
  OpenOptions,
  StreamControls,
  WithResponse,
} from './call-types.js';
export type { CatcherHost, CatcherMethod, Catchers, ErrorFor } from './catchers.js';
export type {
  BaseCoreClient,
  ClientHost,
  CoreClient,
  CoreClientHost,
  Path,
} from './client-types.js';
export type { Codec, Content, TextOptions } from './content.js';
export type { Middleware, Next, Stage } from './dispatch.js';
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
export type { AuthProvider, FetchOptions, HawserRequest, HeaderValues } from './request.js';
export type { CallInfo } from './state.js';
export type { PathParams, PathValue, QueryValues } from './target.js';
export type { Transport, TransportInit, TransportTraits } from './transport.js';
