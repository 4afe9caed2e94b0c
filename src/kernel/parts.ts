import type { Bytes } from '../http/bodies.js';
import type { Field } from '../http/fields.js';
import type { KernelCall } from './call.js';
import type { Content } from './content.js';
import type { Middleware } from './dispatch.js';
import type { HTTPError } from './errors.js';
import type { Lifetime } from './lifetime.js';
import type { HawserRequest } from './request.js';
import type { CallInfo, CallState } from './state.js';
import type { QueryValues, Target } from './target.js';

/**
 * The jobs that have a plain and a careful way of being done, in the order in which a request meets
 * them. Each entry lists its own. It also picks the client's class, which derived clients keep.
 */
export interface Parts {
  /** Joins a path to a URL. */
  url(base: Target, url: string | URL, params?: object): Target;
  /** Merges the values of `.query()` into a query. */
  query(query: readonly Field[], values: QueryValues): readonly Field[];
  /** Builds the request, and is the `call` that middleware sees. */
  State: typeof CallState;
  /** Turns the user's value into a request's body, and sets or drops the content type to match. */
  body(call: CallState): HawserRequest['body'];
  /** What a verb gives. */
  Call: typeof KernelCall;
  /** The call's deadline and its links to the caller's signals. */
  Lifetime: typeof Lifetime;
  /** Lines up the middleware that the request passes, outermost first. */
  middleware(call: CallState): readonly Middleware[];
  /** Hands a request to the transport. */
  send(request: HawserRequest, call: CallState): Promise<Response>;
  /** Makes the error for a status that the client does not accept. */
  error(response: Response, call: CallState): Promise<HTTPError>;
  /** Reads a whole body, for a reader such as `.json()`. */
  read(response: Response, call: CallState): Promise<Bytes>;
  /** Decodes and parses those bytes. */
  content: (this: CallInfo, request: HawserRequest, response: Response, bytes: Bytes) => Content;
  /** Lets the addons see a failure, and gives the error to go on with. */
  mapError(error: unknown, call: CallState): Promise<unknown>;
}
