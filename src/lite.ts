import type { KernelCall } from './kernel/call.js';
import type { Client } from './kernel/client-types.js';
import type { Parts } from './kernel/parts.js';
import { defaultSettings } from './kernel/settings.js';
import { bodyWith, encode } from './parts/bodies/encode.js';
import { CarefulCall } from './parts/call.js';
import { chainWith, makeBody } from './parts/chain.js';
import { CarefulClient } from './parts/client.js';
import { mapError } from './parts/map-error.js';
import { addQuery } from './parts/query.js';
import { readBody, toHTTPError } from './parts/read.js';
import { send } from './parts/send.js';
import { CarefulState } from './parts/state.js';
import { contentAs, TextContent } from './parts/text/content.js';
import { appendUrl } from './parts/url.js';
import { Lifetime } from './tools/lifetimes.js';

export * from './kernel/protocol.js';
export type { BaseCall, Call } from './kernel/call-types.js';
export type { BaseClient, Client } from './kernel/client-types.js';
export type { BodyReader, BodySource, DirectBody } from './tools/responses.js';
export type { MiddlewareTraits } from './parts/state.js';

/** The careful way of doing each job, without the checks and the charsets of `hawser`. */
const parts: Parts = {
  url: appendUrl,
  query: addQuery,
  State: CarefulState,
  body: /* @__PURE__ */ bodyWith(encode),
  Call: CarefulCall as typeof KernelCall,
  Lifetime,
  middleware: /* @__PURE__ */ chainWith(makeBody),
  send,
  error: toHTTPError,
  read: readBody,
  content: /* @__PURE__ */ contentAs(TextContent),
  mapError,
};

/**
 * Makes a client with all the methods of `hawser`, but fewer of its checks.
 * @example const user = await hawser('https://api.example.com').get('/users/1').json();
 */
export const hawser = (base: string | URL = ''): Client =>
  new CarefulClient(defaultSettings(parts)).base(base);
