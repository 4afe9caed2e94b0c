import type { HawserRequest } from '../call/request.js';
import { isPending } from '../call/soon.js';
import { ParseError } from '../errors.js';
import type { Codec } from './encode.js';
import { isJsonType } from './media-type.js';
import { directBodyOf } from './response.js';

/** How to decode a body. */
export interface TextOptions {
  /** Such as `'gbk'` or `'windows-1252'`. It counts in place of what the server declares. */
  encoding?: string | undefined;
  /**
   * Fails with a `ParseError` on bytes that are invalid in the encoding, where they would become U+FFFD.
   * @default false
   */
  strict?: boolean | undefined;
}

/** The standard name of the encoding that the caller has named, if any. */
export function namedEncoding(options: TextOptions | undefined): string | undefined {
  const label = typeof options === 'string' ? options : options?.encoding;
  try {
    return label === undefined ? label : new TextDecoder(label).encoding;
  } catch {
    throw new TypeError(`The encoding "${label}" must be one that this runtime knows`);
  }
}

/** To make a decoder takes longer than to decode a small body. */
let utf8: TextDecoder | undefined;

/** A body that has been read whole: what a buffering reader turns into its result. */
export class Content {
  readonly #codec: Codec;
  /** The `Content-Type` header. */
  readonly type: string | null;

  constructor(
    readonly request: HawserRequest,
    readonly response: Response,
    /** May be a view of shared memory: copy it to keep or change it. */
    readonly bytes: Uint8Array<ArrayBuffer>,
    codec: Codec,
  ) {
    this.#codec = codec;
    this.type = directBodyOf(response)?.type ?? response.headers.get('content-type');
  }

  /** The text. Bytes that are invalid in its encoding become U+FFFD, unless `strict` is set. */
  text(options?: TextOptions): string {
    if (!options) return (utf8 ??= new TextDecoder()).decode(this.bytes);
    const encoding = namedEncoding(options);
    const decoder = new TextDecoder(encoding, { fatal: !!options.strict });
    try {
      // Without `stream`, some Node releases decode windows-1252 as ISO-8859-1.
      return decoder.decode(this.bytes, { stream: !!encoding }) + decoder.decode();
    } catch (cause) {
      throw this.parseError(`invalid ${decoder.encoding}`, cause);
    }
  }

  /**
   * The parsed JSON, or `undefined` for an empty body. Throws a `ParseError` if it is no JSON.
   * With an async codec it gives a promise, so await it.
   */
  json(): unknown {
    return this.parseJson(this.text());
  }

  /** @internal */
  parseJson(text: string, problem = 'invalid JSON'): unknown {
    const fail = (cause: unknown): never => {
      throw this.parseError(problem, cause);
    };
    try {
      const value = text ? this.#codec.parse(text) : undefined;
      return isPending(value) ? value.then(undefined, fail) : value;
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
    const { request, response } = this;
    return new ParseError(request, problem, { response, text: this.text(), cause });
  }
}
