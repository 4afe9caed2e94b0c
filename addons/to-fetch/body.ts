import { networkFailure } from '../../src/errors.js';
import { nativeOf } from '../../src/host/direct-body.js';
import { dateNow } from '../../src/host/frameworks/next.js';
import { type CallInfo, isHawserError, isNetworkError, TimeoutError } from '../../src/index.js';
import { Lifetime } from '../../src/lifetime.js';
import { type BodyReader, headerOf } from '../../src/response/response.js';
import { abortable, ignore, onAbort } from '../../src/signals.js';
import { readAhead, takeReader, withReader } from '../common/readers.js';

/** A body of up to this many bytes is drawn in at once, so that one which the SDK never reads still ends. */
const MAX_AHEAD_BYTES = 2 ** 20;

/** The media types of answers that go on for as long as the server has more to say. */
const ENDLESS = /event-?stream|nd-?json|json-?(l|seq)|stream\+json|x-mixed-replace/i;

/** `fetch` reports a failure of the network as a `TypeError`, and SDKs look for that, and for these messages. */
export const asFetchFails = (error: unknown, message: 'fetch failed' | 'terminated'): unknown =>
  isNetworkError(error) ? new TypeError(message, { cause: error }) : error;

/**
 * Keeps a body that an SDK reads under the caller's signals and what is left of the call's timeout.
 * @returns The response to give, and a promise that settles when its body has ended or failed.
 */
export function watchBody(response: Response, call: CallInfo): [Response, Promise<void>] {
  // The body takes over from the call's timer and signals.
  call.lifetime.end(response);
  const source = takeReader(response);
  if (!source) return [nativeOf(response), Promise.resolve()];
  const { request, settings } = call;
  const isEndless = ENDLESS.test(headerOf(response, 'content-type') ?? '');
  const lifetime = new Lifetime(
    settings.signals,
    !isEndless && !!settings.timeout && Math.max(1, call.deadline - dateNow()),
    () => new TimeoutError(request, 'timeout', settings.timeout as number),
  );

  let end!: () => void;
  const ended = new Promise<void>((resolve, reject) => {
    end = resolve;
    onAbort(lifetime.lazySignal, reject);
  }).finally(() => lifetime.end());
  const fail = (error: unknown): void =>
    lifetime.abort(isHawserError(error) ? error : networkFailure(request, error));
  const closed = ended.catch((error: unknown) => {
    source.cancel().catch(ignore);
    throw asFetchFails(error, 'terminated');
  });
  closed.catch(ignore);

  const reader: BodyReader = {
    closed,
    async read() {
      try {
        const result = await abortable(source.read(), lifetime.lazySignal);
        if (!result.value) end();
        return result;
      } catch (error) {
        fail(error);
        await closed;
        return { done: true };
      }
    },
    cancel() {
      end();
      return source.cancel();
    },
  };
  return [nativeOf(withReader(response, readAhead(reader, MAX_AHEAD_BYTES, ignore))), ended];
}
