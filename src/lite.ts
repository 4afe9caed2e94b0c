import { Content } from './body/content.js';
import { encodeBody } from './body/encode.js';
import { BaseCall } from './call/call.js';
import { mapError } from './call/map-error.js';
import { makeBody } from './call/stages.js';
import { transmit } from './call/transmit.js';
import { BaseClient, type Client } from './client/client.js';
import { defaultConfig } from './client/config.js';
import { toTarget } from './client/url.js';
import type { Parts } from './parts.js';

export type {
  Absent,
  Addon,
  Extended,
  Extensions,
  ExtensionsOf,
  Outcome,
  RetryState,
} from './addon.js';
export type { Content, TextOptions } from './body/content.js';
export type { BodyFactory, Codec, SendableBody } from './body/encode.js';
export type { BodyReader, BodySource, DirectBody } from './body/response.js';
export type {
  BaseCall,
  Call,
  CallHost,
  CaughtBy,
  OpenOptions,
  StreamControls,
  WithResponse,
} from './call/call.js';
export type { CatcherHost, CatcherMethod, Catchers, ErrorFor } from './call/catchers.js';
export type { CallInfo } from './call/state.js';
export type { FetchOptions, HawserRequest } from './call/request.js';
export type { Middleware, MiddlewareTraits, Next, Stage } from './call/stages.js';
export type { BaseClient, Client, ClientHost, Path } from './client/client.js';
export type { AuthProvider, HeaderValues } from './client/headers.js';
export type { QueryValues } from './client/query.js';
export type { PathParams, PathValue } from './client/url.js';
export type { Field, FieldStyle } from './client/values.js';
export * from './errors.js';
export type { Transport, TransportInit, TransportTraits } from './transport.js';

const parts: Parts = { Call: BaseCall, encodeBody, makeBody, transmit, Content, mapError };

/**
 * Makes a client without the guards of `hawser`: it is as careful as `fetch`, and no more.
 * @example const user = await hawser('https://api.example.com').get('/users/1').json();
 */
export const hawser = (base: string | URL = ''): Client =>
  new BaseClient(defaultConfig(parts), toTarget(base));
