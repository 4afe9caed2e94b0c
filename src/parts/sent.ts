import type { HawserRequest } from '../kernel/request.js';
import type { CallState } from '../kernel/state.js';
import { lifetimeOf } from '../tools/lifetimes.js';

/** How many of a call's responses are remembered. */
const MAX_ANSWERS = 32;

/** The request that each of a transport's responses answers. */
const answered = new WeakMap<Response, HawserRequest>();

/**
 * What a call has sent. Middleware may send several requests at once, to race them or to feed a mirror,
 * and an error or a log must be about the one that the outcome came from.
 */
export class Sent {
  readonly #call: CallState;
  /**
   * The URL and status of each response, by which it is recognised after middleware has rebuilt it. The latest first.
   */
  #answers: { request: HawserRequest; url: string; status: number }[] = [];
  /** The last request that was passed on under the call's own lifetime. */
  #lastOwn: HawserRequest | undefined;

  constructor(call: CallState) {
    this.#call = call;
  }

  noteRequest(request: HawserRequest): void {
    if (lifetimeOf(request, this.#call) === this.#call.lifetime) this.#lastOwn = request;
  }

  noteAnswer(request: HawserRequest, response: Response): void {
    const { url, status } = response;
    // With a single request there is nothing to tell apart.
    if (this.#call.sent > 1) answered.set(response, request);
    this.#answers = [{ request, url, status }, ...this.#answers.slice(0, MAX_ANSWERS - 1)];
  }

  /** Makes the call's request the one that this response answers. */
  turnToAnswer(response: Response): void {
    const alike = this.#answers
      .filter(({ url, status }) => status === response.status && url === (response.url || url))
      .map(({ request }) => request);
    const known = [answered.get(response), this.#lastOwn].find((one) => alike.includes(one!));
    const request = known ?? alike[0];
    if (request) this.#call.request = request;
    else this.turnTo();
  }

  /** Makes `call.request` this request again, if background or racing work has sent another since. */
  turnTo(request = this.#lastOwn): void {
    const call = this.#call;
    if (request && lifetimeOf(request, call) !== lifetimeOf(call.request, call))
      call.request = request;
  }
}
