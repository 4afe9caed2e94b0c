import {
  abort,
  bodyOf,
  type CallInfo,
  discard,
  HawserError,
  type HawserRequest,
  type Next,
  onAbort,
} from '../../src/index.js';
import { withReader } from '../support/with-reader.js';
import { FanOut } from './fan-out.js';

interface Caller {
  request: HawserRequest;
  call: CallInfo;
  resolve(response: Response): void;
  reject(error: unknown): void;
}

/** One request, and the callers who wait for it. */
export class SharedRequest {
  readonly #controller = new AbortController();
  readonly #callers = new Set<Caller>();
  readonly #close: () => void;

  /** @param close Called when no one else can join: the headers came, a caller timed out, or all left. */
  constructor(
    /** The URL without its query. */
    readonly path: string,
    close: () => void,
  ) {
    this.#close = close;
  }

  join(request: HawserRequest, call: CallInfo): Promise<Response> {
    return new Promise((resolve, reject) => {
      const caller: Caller = { request, call, resolve, reject };
      this.#callers.add(caller);
      // Never unlinked, as it also serves the body. The signal is this call's own, and ends with it.
      onAbort(request.signal, (reason) => {
        this.#callers.delete(caller);
        // A request that is too slow for one caller may be dead, and newcomers would keep it alive.
        const isTimeout = (reason as Partial<Error> | undefined)?.name === 'TimeoutError';
        if (isTimeout || !this.#callers.size) this.#close();
        if (!this.#callers.size) abort(this.#controller, reason);
        caller.reject(reason);
      });
    });
  }

  async send(request: HawserRequest, next: Next, call: CallInfo): Promise<void> {
    try {
      const response = await next({ ...request, signal: this.#controller.signal });
      this.#close();
      this.#share(response);
    } catch (error) {
      this.#close();
      for (const caller of this.#callers) {
        caller.reject(call.owns(error) ? copyError(error, caller.request) : error);
      }
    }
  }

  #share(response: Response): void {
    if (!this.#callers.size) return discard(response);
    const source = bodyOf(response)?.getReader();
    const body = source && new FanOut(source);
    for (const caller of this.#callers) {
      const branch = body?.branch(caller.request, caller.call.settings.maxBytes);
      caller.resolve(branch ? withReader(response, branch) : response.clone());
      // From here on an abort fails the body. Holding `resolve` would keep a dropped response alive.
      caller.reject = (reason) => branch?.fail(reason);
      caller.resolve = discard;
    }
  }
}

/** Each caller gets an error of its own, with its own request, to catch and to change. */
function copyError(error: HawserError, request: HawserRequest): HawserError {
  const hidden = Object.entries(Object.getOwnPropertyDescriptors(error))
    .filter(([key, descriptor]) => 'get' in descriptor && key !== 'stack')
    .map(([key]): [string, unknown] => [key, Reflect.get(error, key)]);
  const copy = new HawserError(request, '', Object.fromEntries(hidden));
  Object.setPrototypeOf(copy, Object.getPrototypeOf(error) as object);
  return Object.assign(copy, error, { message: error.message, attempts: request.attempt + 1 });
}
