import type { Bytes } from '../http/bodies.js';
import type { ParseError } from './errors.js';
import type { HawserRequest } from './request.js';

/** How JSON is read and written. */
export interface Codec {
  /** May give a promise. */
  parse(text: string): unknown;
  stringify(value: unknown): string;
}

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

/** A body that has been read whole, which a reader such as `.json()` turns into its result. */
export interface Content {
  readonly request: HawserRequest;
  readonly response: Response;
  /** May be a view of shared memory: copy it to keep or change it. */
  readonly bytes: Bytes;
  /** The `Content-Type` header. */
  readonly type: string | null;
  /** The text. Bytes that are invalid in its encoding become U+FFFD, unless `strict` is set. */
  text(options?: TextOptions): string;
  /**
   * The parsed JSON, or `undefined` for an empty body. Throws a `ParseError` if it is no JSON.
   * With an async codec it gives a promise, so await it.
   */
  json(): unknown;
  /** JSON if the media type says so, else text; `undefined` for an empty body. */
  data(): unknown;
  /** An error that says that the request "returned `problem`". */
  parseError(problem: string, cause?: unknown): ParseError;
}
