import { abortable, ignore, onAbort, throwIfAborted } from './abort.js';
import { check } from './check.js';
import { isHawserError, NetworkError, TooLargeError } from './errors.js';
import type { HawserRequest } from './request.js';

/** The part of a `ReadableStream` that reading a body needs. */
export interface BodySource {
  readonly locked: boolean;
  cancel(): Promise<void>;
  getReader(): BodyReader;
}

/** The part of a stream's reader that reading a body needs. */
export interface BodyReader {
  read(): Promise<{ done: boolean; value?: Uint8Array | undefined }>;
  cancel(): Promise<void>;
}

/**
 * What a transport may put on its responses, under the key {@link directBody}, so that readers
 * take the bytes without the cost of a web stream.
 */
export interface DirectBody {
  /** What to read from now, or `null` if the response has no body. */
  readonly source: BodySource | null;
  /** The `Content-Type` header, which spares building `Headers` for it. */
  readonly type: string | null;
  /** The same response with another body. */
  refill(body: Uint8Array | BodyReader): Response;
  /** The runtime's own `Response`, for a caller who asked for one. */
  toNative(): Response;
}

/** The key of a response's {@link DirectBody}. */
export const directBody: unique symbol = Symbol.for('hawser.body');

/** The {@link DirectBody} of a response, if its transport gave it one. */
export const directBodyOf = (response: Response): DirectBody | undefined =>
  (response as { [directBody]?: DirectBody })[directBody];

/** The cheapest way to read a response; `undefined` if it has no body or the runtime no streams. */
export function bodyOf(response: Response): BodySource | undefined {
  const body = directBodyOf(response)?.source ?? response.body;
  return body && 'getReader' in body ? body : undefined;
}

export function cancelUnread(body: BodySource | undefined): void {
  // Not awaited: cancelling one branch of a cloned body settles only when the other branch ends.
  if (body && !body.locked) body.cancel().catch(ignore);
}

/** Cancels a response that nobody will read, which frees its connection. */
export const discard = (response: Response | undefined): void =>
  cancelUnread(response && bodyOf(response));

/** A response like `original`, `url` and `redirected` included, with another body. */
export function withBody(original: Response, body: Uint8Array | ReadableStream | null): Response {
  const direct = directBodyOf(original);
  if (direct && body && 'length' in body) return direct.refill(body);
  const { status, headers } = original;
  // The constructor refuses a body with these statuses, and statuses that servers do send (999).
  const init = { headers, status: status >= 200 && status < 600 ? status : 200 };
  const hasBody = ![204, 205, 304].includes(status);
  return describeAs(original, new Response(hasBody ? (body as BodyInit) : null, init));
}

function describeAs(original: Response, copy: Response): Response {
  const clone = copy.clone.bind(copy);
  const set = (key: string, value: unknown): Response =>
    Object.defineProperty(copy, key, { value, configurable: true });
  for (const key of ['status', 'statusText', 'ok', 'url', 'redirected', 'type'] as const) {
    set(key, original[key]);
  }
  return set('clone', () => describeAs(original, clone()));
}

/** The result may be a view of memory that others share: copy it before handing it to a user. */
export function joinChunks(chunks: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  if (chunks.length === 1) return chunks[0] as Uint8Array<ArrayBuffer>;
  const bytes = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

/**
 * Reads a whole body, under the request's signal. Rejects with a `TooLargeError` past `maxBytes`
 * and a `NetworkError` if it is cut off; what had arrived by then is left in `chunks`.
 */
export async function readBytes(
  response: Response,
  request: HawserRequest,
  maxBytes: number,
  chunks: Uint8Array[] = [],
): Promise<Uint8Array<ArrayBuffer>> {
  const { signal } = request;
  const body = bodyOf(response);
  check(!response.bodyUsed && !body?.locked, 'The body', 'unread; read a clone() elsewhere');
  const reader = body?.getReader();
  const cancel = (): void => void reader?.cancel().catch(ignore);
  const release = onAbort(signal, cancel);
  let room = maxBytes;
  const add = (chunk: Uint8Array): void => {
    chunks.push(chunk.length > room ? chunk.subarray(0, room) : chunk);
    if ((room -= chunk.length) < 0) throw new TooLargeError(request, maxBytes);
  };
  try {
    if (!reader) add(new Uint8Array(await abortable(response.arrayBuffer(), signal)));
    else for (let chunk; (chunk = (await reader.read()).value);) add(chunk);
    throwIfAborted(signal);
  } catch (error) {
    cancel();
    throwIfAborted(signal);
    throw isHawserError(error) ? error : new NetworkError(request, error);
  } finally {
    release();
  }
  return joinChunks(chunks);
}
