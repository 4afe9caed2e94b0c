import { KernelCall } from './kernel/call.js';
import { KernelClient } from './kernel/client.js';
import type { CoreClient } from './kernel/client-types.js';
import { middlewareOf } from './kernel/dispatch.js';
import { Lifetime } from './kernel/lifetime.js';
import type { Parts } from './kernel/parts.js';
import { encodeBody, send } from './kernel/plain/request.js';
import { contentOf, mapError, readBody, toHTTPError } from './kernel/plain/response.js';
import { addQuery, appendUrl } from './kernel/plain/url.js';
import { defaultSettings } from './kernel/settings.js';
import { CallState } from './kernel/state.js';

export * from './kernel/protocol.js';
export type { CoreCall as Call } from './kernel/call-types.js';
export type { CoreClient as Client } from './kernel/client-types.js';

/** The plain way of doing each job: as careful as `fetch`, in few bytes. */
const parts: Parts = {
  url: appendUrl,
  query: addQuery,
  State: CallState,
  body: encodeBody,
  Call: KernelCall,
  Lifetime,
  middleware: middlewareOf,
  send,
  error: toHTTPError,
  read: readBody,
  content: contentOf,
  mapError,
};

/**
 * Makes the smallest client.
 * @example const user = await hawser('https://api.example.com').get('/users/1').json();
 */
export const hawser = (base: string | URL = ''): CoreClient =>
  new KernelClient(defaultSettings(parts)).base(base);
