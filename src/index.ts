import { type Client, clientOf } from './client.js';
import { appendUrl, NO_TARGET } from './request/target.js';
import { defaultSettings } from './settings.js';

export type { Absent, Addon, Extensions, ExtensionsOf, Outcome, RetryState } from './addon.js';
export type {
  BaseCall,
  Call,
  CallHost,
  CaughtBy,
  OpenOptions,
  StreamControls,
  WithResponse,
} from './call.js';
export type { CatcherHost, CatcherMethod, Catchers, ErrorFor } from './catchers.js';
export type { BaseClient, Client, ClientHost } from './client.js';
export type { Middleware, Next, Stage } from './middleware.js';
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
export type { BodyFactory, SendableBody } from './request/body-kinds.js';
export type { Field, FieldStyle } from './request/fields.js';
export type { AuthProvider, HeaderValues } from './request/headers.js';
export type { QueryValues } from './request/query.js';
export type { FetchOptions, HawserRequest } from './request/request.js';
export type { PathParams, PathValue } from './request/target.js';
export type { Path, VerbBody } from './request/verb.js';
export type { Codec, Content } from './response/content.js';
export type { TextOptions } from './response/text.js';
export type { CallInfo } from './state.js';
export type { Transport, TransportInit, TransportTraits } from './transport.js';

/**
 * Makes a client.
 * @example const user = await hawser('https://api.example.com').get('/users/1').json();
 */
export const hawser = (base: string | URL = ''): Client =>
  clientOf(defaultSettings(appendUrl(NO_TARGET, base)));
