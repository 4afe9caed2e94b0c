import {
  abort,
  type Addon,
  bodyOf,
  type BodyReader,
  type CallInfo,
  discard,
  type HawserRequest,
  isHawserError,
  MAX_DELAY,
  NetworkError,
  type Next,
  onAbort,
  throwIfAborted,
} from '../src/index.js';
import { decodedLength, isEncoded } from './support/body-length.js';
import { parseHttpDate } from './support/http-date.js';
import { aCount, aNumber, checkOptions } from './support/options.js';
import { ORDER } from './support/order.js';
import { wait } from './support/wait.js';
import { withReader } from './support/with-reader.js';

/** Options of `resume()`. */
export interface ResumeOptions {
  /**
   * How many tries in a row may bring no new byte.
   * @default 5
   */
  limit?: number;
  /**
   * The wait after the first such try, in milliseconds. It doubles, up to 30 s.
   * @default 300
   */
  delay?: number;
}

const MAX_BACKOFF = 30_000;
const PASSING_STATUSES = [408, 429, 500, 502, 503, 504];

/**
 * Continues a GET that is cut off, so that the reader sees one unbroken body.
 * @example const response = await api.addon(resume()).get('/disk.img');
 */
export function resume(options: ResumeOptions = {}): Addon {
  const rules = {
    limit: 5,
    delay: 300,
    ...checkOptions('resume', options, { limit: aCount(), delay: aNumber(0, MAX_DELAY) }),
  };
  return {
    name: 'resume',
    order: ORDER.resume,
    middleware: {
      async retry(request, next, call) {
        const response = await next(request);
        const isFile = response.status === 200 || (response.status === 206 && rangeOf(response));
        const reader = request.method === 'GET' && isFile && bodyOf(response)?.getReader();
        if (!reader) return response;
        return withReader(
          response,
          new Download({ request, response, next, call, ...rules }, reader),
        );
      },
    },
  };
}

/** A `Content-Range`. `end` is the position after the last byte, and `size` that of the whole file. */
function rangeOf(
  response: Response,
): { start: number; end: number; size: number | undefined } | undefined {
  const match = /^bytes (\d+)-(\d+)\/(\d+|\*)$/i.exec(response.headers.get('content-range') ?? '');
  if (!match) return undefined;
  return {
    start: Number(match[1]),
    end: Number(match[2]) + 1,
    size: Number(match[3]) || undefined,
  };
}

/** The header by which `If-Range` can be sure of the same bytes (RFC 9110 sections 13.1.5 and 8.8.2.2). */
function strongValidatorOf({ headers }: Response): 'etag' | 'last-modified' | undefined {
  const etag = headers.get('etag');
  if (etag) return etag.startsWith('W/') ? undefined : 'etag';
  const age = parseHttpDate(headers.get('date')) - parseHttpDate(headers.get('last-modified'));
  return age >= 1000 ? 'last-modified' : undefined;
}

interface Origin extends Required<ResumeOptions> {
  request: HawserRequest;
  response: Response;
  next: Next;
  call: CallInfo;
}

/** Reads a body, and on a cut asks for the rest. */
class Download implements BodyReader {
  readonly #origin: Origin;
  readonly #controller = new AbortController();
  #reader: BodyReader;
  /** The position in the file of the next byte, and after the last one wanted. */
  #position: number;
  #end: number | undefined;
  #size: number | undefined;
  #fruitlessTries = 0;
  #isCancelled = false;

  constructor(origin: Origin, reader: BodyReader) {
    const { request, response } = origin;
    const range = response.status === 206 ? rangeOf(response) : undefined;
    this.#origin = origin;
    this.#reader = reader;
    this.#position = range?.start ?? 0;
    // A browser hides the encoding of a cross-origin body, and then its length would mislead.
    const length = response.type === 'cors' ? undefined : decodedLength(response);
    this.#end = range ? range.end : length;
    this.#size = range ? range.size : length;
    onAbort(request.signal, (reason) => abort(this.#controller, reason));
  }

  async read(): ReturnType<BodyReader['read']> {
    try {
      for (;;) {
        let cut: unknown;
        try {
          const result = await this.#reader.read();
          if (result.value?.length) {
            this.#position += result.value.length;
            this.#fruitlessTries = 0;
          }
          // A server may also send less than was asked for, and end cleanly.
          if (result.value || this.#position >= (this.#end ?? 0)) return result;
        } catch (error) {
          if (isHawserError(error) && error.name !== 'NetworkError') throw error;
          cut = error;
        }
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
    abort(this.#controller, new Error('The body was cancelled'));
    return cancelled.catch(() => {});
  }

  /** Gives `false` if the cut came after the last byte. */
  async #reconnect(cut: unknown): Promise<boolean> {
    const { request, response, next, call, limit, delay } = this.#origin;
    const { signal } = this.#controller;
    throwIfAborted(signal);
    if (isEncoded(response)) throw this.#failure('ENCODED', 'it is content-encoded', cut);
    if (this.#position === this.#end) return false;
    const validator = strongValidatorOf(response);
    if (!validator) throw this.#failure('NO_VALIDATOR', 'it has no strong validator', cut);
    const headers = {
      ...request.headers,
      range: `bytes=${this.#position}-${response.status === 206 ? Number(this.#end) - 1 : ''}`,
      'if-range': response.headers.get(validator) as string,
    };

    for (;;) {
      const tries = this.#fruitlessTries++;
      if (tries >= limit) throw this.#failure('LIMIT', `${limit} tries brought nothing`, cut);
      if (tries) await wait(Math.min(delay * 2 ** (tries - 1), MAX_BACKOFF), signal);
      const rest = await next({ ...request, headers, signal }).catch((error: unknown) => {
        if (signal.aborted || !call.owns(error) || error.name !== 'NetworkError') throw error;
        cut = error;
      });
      if (rest && !PASSING_STATUSES.includes(rest.status)) return this.#adopt(rest, validator, cut);
      if (rest) discard(rest);
    }
  }

  /** Takes over the rest of the body, but only if it is sure to belong to the same file. */
  #adopt(rest: Response, validator: string, cut: unknown): boolean {
    const refuse = (code: string, reason: string): NetworkError => {
      discard(rest);
      return this.#failure(code, reason, cut);
    };
    const version = rest.headers.get(validator);
    const range = rangeOf(rest);
    const isResized = range?.size !== undefined && (this.#size ?? range.size) !== range.size;
    // A validator means something for one file alone. Mirrors and signed URLs keep the path.
    const pathOf = ({ url }: Response): string => new URL(url || this.#origin.request.url).pathname;
    if (
      isResized ||
      pathOf(rest) !== pathOf(this.#origin.response) ||
      (rest.ok && version !== null && version !== this.#origin.response.headers.get(validator))
    ) {
      throw refuse('CHANGED', 'the file has changed');
    }
    if (rest.status === 416 && rest.headers.get('content-range') === `bytes */${this.#position}`) {
      discard(rest);
      if (this.#end === undefined) return false;
    }
    if (
      rest.status !== 206 ||
      range?.start !== this.#position ||
      range.end > (this.#end ?? Infinity)
    ) {
      throw refuse(
        'NO_RANGE',
        `the server did not send the range asked for (status ${rest.status})`,
      );
    }
    if (isEncoded(rest)) throw refuse('ENCODED', 'it is content-encoded');
    if (version === null && validator === 'etag')
      throw refuse('NO_VALIDATOR', 'the rest has no ETag');
    this.#size ??= range.size;
    this.#end ??= range.size;
    this.#reader = bodyOf(rest)?.getReader() ?? this.#reader;
    return true;
  }

  /** A `NetworkError`, as the cut would be without this addon: `retry()` can start afresh. */
  #failure(code: string, reason: string, cut: unknown): NetworkError {
    const cause = Object.assign(new Error(reason, { cause: cut }), { code: `RESUME_${code}` });
    const error = new NetworkError(this.#origin.request, cause);
    error.message += `: the body was cut off and cannot be resumed, as ${reason}`;
    return error;
  }
}
