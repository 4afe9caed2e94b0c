import { headerOf } from '../../hosts/headers.js';
import type { Bytes } from '../../http/bodies.js';
import { namedEncoding } from '../../http/charset.js';
import { isJsonType } from '../../http/media-type.js';
import type { Codec, Content, TextOptions } from '../../kernel/content.js';
import { ParseError } from '../../kernel/errors.js';
import type { Parts } from '../../kernel/parts.js';
import type { HawserRequest } from '../../kernel/request.js';
import { directBodyOf } from '../../tools/responses.js';

/** One decoder for all bodies, since making one takes longer than decoding a small body. */
let utf8: TextDecoder | undefined;

/** Reads a body as UTF-8, or in an encoding that the caller names, and parses it by the client's codec. */
export class TextContent implements Content {
  readonly #codec: Codec;
  /** The `Content-Type` header. */
  readonly type: string | null;

  constructor(
    readonly request: HawserRequest,
    readonly response: Response,
    /** May be a view of shared memory: copy it to keep or change it. */
    readonly bytes: Bytes,
    codec: Codec,
  ) {
    this.#codec = codec;
    this.type = directBodyOf(response)?.type ?? headerOf(response, 'content-type');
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

  protected parseJson(text: string, problem = 'invalid JSON'): unknown {
    const fail = (cause: unknown): never => {
      throw this.parseError(problem, cause);
    };
    try {
      const value = text ? this.#codec.parse(text) : undefined;
      const pending = value as Partial<PromiseLike<unknown>> | undefined;
      return typeof pending?.then === 'function' ? pending.then(undefined, fail) : value;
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

/** Makes the `content` part from the class that decodes a body. */
export const contentAs = (Kind: typeof TextContent): Parts['content'] =>
  function (request, response, bytes) {
    return new Kind(request, response, bytes, this.settings.codec);
  };
