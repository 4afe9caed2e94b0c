import { ParseError } from '../errors.js';
import { FULL } from '../host/build.js';
import { checkDecoded } from '../host/codings.js';
import { directBodyOf } from '../host/direct-body.js';
import type { HawserRequest } from '../request/request.js';
import { isThenable } from '../signals.js';
import type { Bytes } from './bytes.js';
import { isJsonType, mediaTypeOf } from './media-type.js';
import { headerOf } from './response.js';
import { decode, encodingOf, namedEncoding, type TextOptions, utf8Json } from './text.js';

/** How JSON is read and written. */
export interface Codec {
  /** May give a promise. */
  parse(text: string): unknown;
  stringify(value: unknown): string;
}

/** A body that has been read whole, which a reader such as `.json()` turns into its result. */
export class Content {
  readonly #codec: Codec;

  /** @internal */
  constructor(
    readonly request: HawserRequest,
    readonly response: Response,
    /** May be a view of shared memory: copy it to keep or change it. */
    readonly bytes: Bytes,
    codec: Codec,
  ) {
    this.#codec = codec;
  }

  /** The `Content-Type` header. */
  get type(): string | null {
    return (FULL && directBodyOf(this.response)?.type) || headerOf(this.response, 'content-type');
  }

  /** The text, by its byte-order mark, the named encoding, the charset or else UTF-8. */
  text(options?: TextOptions): string {
    const { bytes, type } = this;
    const named = FULL ? namedEncoding(options) : options?.encoding;
    if (FULL) checkDecoded(this);
    const encoding = encodingOf(bytes, type, named);
    if (options?.strict && !encoding && mediaTypeOf(type).charset)
      throw this.parseError('an unknown charset');
    const json = !named && isJsonType(type) ? utf8Json(bytes) : undefined;
    const text = json ?? decode(bytes, encoding, { fatal: options?.strict !== false });
    if (text !== undefined) return text;
    throw this.parseError(
      `invalid ${encoding ?? 'utf-8'}; name its encoding with .text({ encoding })`,
    );
  }

  /**
   * The parsed JSON, or `undefined` for an empty body. Throws a `ParseError` if it is no JSON.
   * With an async codec it gives a promise, so await it.
   */
  json(): unknown {
    const text = utf8Json(this.bytes) ?? this.text();
    if (FULL && text[0] !== '{') checkDecoded(this);
    const fail = (cause: unknown): never => {
      throw this.parseError('invalid JSON', cause);
    };
    try {
      const value = text ? this.#codec.parse(text) : undefined;
      return isThenable(value) ? value.then(undefined, fail) : value;
    } catch (cause) {
      return fail(cause);
    }
  }

  /** JSON if the media type says so, else text; `undefined` for an empty body. */
  data(): unknown {
    return isJsonType(this.type) ? this.json() : this.text() || undefined;
  }

  /** An error that says that the request "returned `problem`". */
  parseError(problem: string, cause?: unknown): ParseError {
    const { request, response, bytes, type } = this;
    const text = decode(bytes, encodingOf(bytes, type))!;
    return new ParseError(request, problem, { response, text, cause });
  }
}
