import type { Addon } from './addon.js';
import type { Content } from './body/content.js';
import type { encodeBody } from './body/encode.js';
import type { BaseCall } from './call/call.js';
import type { mapError } from './call/map-error.js';
import type { Middleware } from './call/stages.js';
import type { CallInfo } from './call/state.js';
import type { transmit } from './call/transmit.js';

/**
 * The points at which guards attach. `hawser/lite` passes the kernel's own parts, and `hawser` parts
 * that wrap or extend them. The client's class is one more: a client derives others of its own class.
 */
export interface Parts {
  Call: typeof BaseCall;
  encodeBody: typeof encodeBody;
  makeBody: Middleware;
  /** Runs once for each middleware of a client. */
  wrapMiddleware?: (middleware: Middleware, addon: Addon) => Middleware;
  transmit: typeof transmit;
  /** Sees what a transport gives. */
  checkResponse?: (response: Response, call: CallInfo) => void;
  Content: typeof Content;
  mapError: typeof mapError;
}
