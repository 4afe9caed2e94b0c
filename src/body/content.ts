import type { HawserRequest } from '../call/request.js';
import { ParseError } from '../errors.js';
import type { Codec } from './encode.js';
import { directBodyOf } from './response.js';

/** Whether a content type is JSON: `application/json`, `application/problem+json` and the like. */
export const isJsonType = (contentType: string | null): boolean =>
  /^[^;]*[/+]json\s*(;|,|$)/i.test(contentType ?? '');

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

  /** The text. Bytes that are invalid in its encoding become U+FFFD. */
  text(): string {
    return new TextDecoder().decode(this.bytes);
  }

  /** The parsed JSON, or `undefined` for an empty body. Throws a `ParseError` if it is no JSON. */
  json(): unknown {
    return this.parseJson(this.text());
  }

  /** @internal */
  parseJson(text: string, problem = 'invalid JSON'): unknown {
    try {
      return text ? this.#codec.parse(text) : undefined;
    } catch (cause) {
      throw this.parseError(problem, cause);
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
