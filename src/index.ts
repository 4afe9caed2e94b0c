import type { Content as KernelContent } from './body/content.js';
import type { Client } from './client/client.js';
import { defaultConfig } from './client/config.js';
import { toTarget } from './client/url.js';
import { checkBase } from './guards/arguments.js';
import { DecodedContent } from './guards/charsets.js';
import { GuardedClient, guardedParts } from './guards/index.js';

// All the types and the errors. The `hawser` and the `Content` below take the place of the kernel's.
export * from './lite.js';

/**
 * Makes a client.
 * @example const user = await hawser('https://api.example.com').get('/users/1').json();
 */
export const hawser = (base: string | URL = ''): Client => {
  checkBase(base);
  return new GuardedClient(defaultConfig(guardedParts), toTarget(base));
};

/** A body that has been read whole: what a buffering reader turns into its result. */
export const Content: typeof KernelContent = DecodedContent;
export type Content = KernelContent;

// For writing addons. `hawser/kit` has these too, and more.
export { encodingOf } from './body/charset.js';
export { isStream } from './body/encode.js';
export { isJsonType } from './body/media-type.js';
export { joinChunks, readBytes } from './body/read.js';
export { bodyOf, directBody, directBodyOf, discard, withBody } from './body/response.js';
export { abort, abortable, onAbort, throwIfAborted } from './call/abort.js';
export { isRedirect } from './call/state.js';
export { copyRequest } from './call/request.js';
export { check, checkFunction, checkNumber, checkObject, MAX_DELAY, TOKEN } from './check.js';
export { entriesOf, flatten } from './client/values.js';
export { describeUrl, originOf } from './client/url.js';
