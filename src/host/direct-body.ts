// On Node, a `Response` and its web stream cost more than the rest of a small request. So a transport may give
// its bytes directly.

import type { Bytes } from '../response/bytes.js';
import type { BodyReader, BodySource } from '../response/response.js';
import { FULL } from './build.js';

/**
 * What a transport may put on its responses, under the key {@link directBody}, so that readers
 * take the bytes without the cost of a web stream.
 */
export interface DirectBody {
  /** What to read from now, or `null` if the response has no body. */
  readonly source: BodySource | null;
  /** The `Content-Type` header, which spares building `Headers` for it. */
  readonly type: string | null;
  /** The content coding that the body is still in, if the transport has not undone it. */
  readonly coding?: string | undefined;
  /** The bytes of a body that has arrived whole and is still unread. To look at them does not use it up. */
  readonly whole?: Uint8Array | undefined;
  /** If it has this member, the response's `json()` and the like call the function that is put there. */
  readWith?:
    | ((
        method: 'arrayBuffer' | 'blob' | 'bytes' | 'formData' | 'json' | 'text',
      ) => Promise<unknown>)
    | undefined;
  /** The same response with another body. */
  refill(body: Uint8Array | BodyReader): Response;
  /** The runtime's own `Response`, for a caller who asked for one. */
  toNative(): Response;
}

/** The key of a response's {@link DirectBody}. */
export const directBody: unique symbol = /* @__PURE__ */ Symbol.for('hawser.body');

/** The {@link DirectBody} of a response, if its transport gave it one. */
export const directBodyOf = (response: Response): DirectBody | undefined =>
  FULL ? (response as { [directBody]?: DirectBody })[directBody] : undefined;

/** The runtime's own `Response`, which is what a caller gets. */
export const nativeOf = (response: Response): Response =>
  (FULL && directBodyOf(response)?.toNative()) || response;

/** The bytes of a body that needs no reading: it has arrived whole, is within `maxBytes`, and is still unread. */
export function wholeOf(response: Response, maxBytes: number): Bytes | undefined {
  const whole = directBodyOf(response)?.whole as Bytes | undefined;
  return whole && whole.length <= maxBytes ? whole : undefined;
}
