import {
  type CallInfo,
  type HawserError,
  type HawserRequest,
  isHawserError,
  NetworkError,
  type Next,
} from '../../src/index.js';
import { followRequest, Lifetime } from '../../src/lifetime.js';
import { parseUrl } from '../../src/request/url.js';
import { type BodyReader, discard, headerOf } from '../../src/response/response.js';
import { throwIfAborted } from '../../src/signals.js';
import { isLasting } from '../common/failures.js';
import { decodedLength, isEncoded } from '../common/body-length.js';
import { takeReader } from '../common/readers.js';
import { TRANSIENT_STATUSES } from '../common/statuses.js';
import { isAbort, wait } from '../kit/signals.js';
import { rangeOf, strongValidatorOf } from './range.js';

const MAX_BACKOFF = 30_000;

const isDropped = (error: HawserError): boolean =>
  (error.name === 'NetworkError' || (error.name === 'TimeoutError' && !!error.isPassing)) &&
  !isLasting(error);

/** The request that began a download, its response, and the options. */
interface Start {
  limit: number;
  delay: number;
  request: HawserRequest;
  response: Response;
  next: Next;
  call: CallInfo;
}

/** Reads a body, and asks for the rest if the connection drops. */
export class Download implements BodyReader {
  readonly #start: Start;
  /**
   * The lifetime of the requests for the rest. It must be ended, because `fetch` holds on to a signal and its
   * listeners.
   */
  readonly lifetime: Lifetime;
  #reader: BodyReader;
  /** Positions in the file: of the next byte, and just after the last one that is wanted. */
  #position: number;
  #end: number | undefined;
  #size: number | undefined;
  /** Where the continuation that is being read said it would end. */
  #partEnd: number | undefined;
  #fruitlessTries = 0;
  #isCancelled = false;

  constructor(start: Start, reader: BodyReader) {
    const { request, response } = start;
    const range = response.status === 206 ? rangeOf(response) : undefined;
    this.#start = start;
    this.#reader = reader;
    this.#position = range?.start ?? 0;
    // A browser hides the encoding of a cross-origin body, and then its length would mislead.
    const length = response.type === 'cors' ? undefined : decodedLength(response);
    this.#end = range ? range.end : length;
    this.#size = range ? range.size : length;
    this.lifetime = new Lifetime();
    this.lifetime.onEnd(followRequest(this.lifetime, request, start.call));
  }

  async read(): ReturnType<BodyReader['read']> {
    const { call } = this.#start;
    try {
      for (;;) {
        let cut: unknown;
        const result = await this.#reader.read().catch((error: unknown) => {
          if (isHawserError(error) ? !isDropped(error) : isLasting(error)) throw error;
          if (isAbort(error, call.request, call)) throw error;
          cut = error;
        });
        if (result?.value) return { done: false, value: this.#count(result.value) };
        // A continuation may end cleanly before the file does, even one that names no total.
        const end = this.#end ?? (this.#partEnd === undefined ? 0 : Infinity);
        if (result && this.#position >= end) return result;
        if (!(await this.#reconnect(cut))) return { done: true };
      }
    } catch (error) {
      if (this.#isCancelled) return { done: true };
      throw error;
    }
  }

  cancel(): Promise<void> {
    this.#isCancelled = true;
    const cancelled = this.#reader.cancel();
    this.lifetime.abort(new Error('The body was cancelled'));
    return cancelled.catch(() => {});
  }

  #count(chunk: Uint8Array): Uint8Array {
    this.#position += chunk.length;
    if (chunk.length) this.#fruitlessTries = 0;
    if (this.#position <= (this.#partEnd ?? Infinity)) return chunk;
    this.#reader.cancel().catch(() => {});
    throw this.#failure('NO_RANGE', 'the server sent more than its range', undefined);
  }

  /** Asks for the rest of the body. Gives `false` if the connection dropped after the last byte. */
  async #reconnect(cut: unknown): Promise<boolean> {
    const { request, response, next, call, limit, delay } = this.#start;
    const { signal } = this.lifetime;
    throwIfAborted(signal);
    if (isEncoded(response)) throw this.#failure('ENCODED', 'it is content-encoded', cut);
    if (this.#position === this.#end) return false;
    const validator = strongValidatorOf(response);
    if (!validator) throw this.#failure('NO_VALIDATOR', 'it has no strong validator', cut);
    const headers = {
      ...request.headers,
      range: `bytes=${this.#position}-${response.status === 206 ? Number(this.#end) - 1 : ''}`,
      'if-range': headerOf(response, validator) as string,
    };

    for (;;) {
      const tries = this.#fruitlessTries++;
      if (tries >= limit) throw this.#failure('LIMIT', `${limit} tries brought nothing`, cut);
      if (tries) await wait(Math.min(delay * 2 ** (tries - 1), MAX_BACKOFF), signal);
      const rest = await next({ ...request, headers, signal }).catch((error: unknown) => {
        if (signal?.aborted || !call.owns(error) || !isDropped(error)) throw error;
        cut = error;
      });
      if (rest && !TRANSIENT_STATUSES.includes(rest.status))
        return this.#adopt(rest, validator, cut);
      if (rest) discard(rest);
    }
  }

  /** Takes over the rest of the body, but only if it is sure to belong to the same file. */
  #adopt(rest: Response, validator: string, cut: unknown): boolean {
    const refuse = (code: string, reason: string): NetworkError => {
      discard(rest);
      return this.#failure(code, reason, cut);
    };
    const version = headerOf(rest, validator);
    const range = rangeOf(rest);
    const isResized = range?.size !== undefined && (this.#size ?? range.size) !== range.size;
    // A validator means something for one file alone. Mirrors and signed URLs keep the path.
    const pathOf = ({ url }: Response): string => parseUrl(url || this.#start.request.url).pathname;
    if (
      isResized ||
      (rest.redirected && pathOf(rest) !== pathOf(this.#start.response)) ||
      (rest.ok && version !== null && version !== headerOf(this.#start.response, validator))
    ) {
      throw refuse('CHANGED', 'the file has changed');
    }
    if (rest.status === 416 && headerOf(rest, 'content-range') === `bytes */${this.#position}`) {
      discard(rest);
      if (this.#end === undefined) return false;
    }
    const length = decodedLength(rest);
    const isAsAsked =
      rest.status === 206 &&
      range?.start === this.#position &&
      range.end <= (this.#end ?? Infinity) &&
      (length === undefined || length === range.end - range.start);
    // If no byte has arrived yet, a 200 with the whole file will do.
    const isWhole =
      rest.status === 200 && this.#position === 0 && this.#start.response.status === 200;
    if (!isAsAsked && !isWhole) {
      throw refuse(
        'NO_RANGE',
        `the server did not send the range asked for (status ${rest.status})`,
      );
    }
    if (isEncoded(rest)) throw refuse('ENCODED', 'it is content-encoded');
    if (version === null && validator === 'etag')
      throw refuse('NO_VALIDATOR', 'the rest has no ETag');
    this.#size ??= range?.size;
    this.#end ??= range?.size;
    this.#partEnd = range?.end;
    this.#reader = takeReader(rest) ?? this.#reader;
    return true;
  }

  /** A `NetworkError`, as a dropped connection would be without this addon, so that `retry()` can start afresh. */
  #failure(code: string, reason: string, cut: unknown): NetworkError {
    const cause = Object.assign(new Error(reason, { cause: cut }), { code: `RESUME_${code}` });
    const error = new NetworkError(this.#start.request, cause);
    error.message += `: the body was cut off and cannot be resumed, as ${reason}`;
    return error;
  }
}
