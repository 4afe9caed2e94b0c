import { FULL } from '../host/build.js';
import { directBodyOf } from '../host/direct-body.js';
import { hasPlainResponse, plainResponse } from '../host/frameworks/native-response.js';
import { hiddenHeader, isRecorded, recordedBody } from '../host/frameworks/sveltekit.js';
import { ignore } from '../signals.js';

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
  /** Rejects if the body fails. A reader that wraps another passes it on, so that a failure shows without a read. */
  readonly closed?: Promise<unknown> | undefined;
  /** Whether nobody else holds the chunks that it gives, so that they need no copy. */
  readonly givesChunksAway?: boolean;
}

/** A response's header. Unlike `headers.get`, it never throws in SvelteKit's `load`. */
export const headerOf = ({ headers }: Pick<Response, 'headers'>, name: string): string | null =>
  FULL ? hiddenHeader(headers, name) : headers.get(name);

/** The cheapest way to read a response; `undefined` if it has no body or the runtime no streams. */
export function bodyOf(response: Response): BodySource | undefined {
  if (!FULL) return response.body ?? undefined;
  const direct = directBodyOf(response);
  if (!direct && isRecorded(response)) return recordedBody(response);
  const body = direct?.source ?? response.body;
  return body?.getReader ? body : undefined;
}

/** Cancels a response that nobody will read, which frees its connection. */
export function discard(response: Response | undefined): void {
  // Not awaited: cancelling one branch of a cloned body settles only when the other branch ends.
  (async () => response && bodyOf(response)?.cancel())().catch(ignore);
}

/** A response like `original`, `url` and `redirected` included, with another body. */
export function withBody(original: Response, body: Uint8Array | ReadableStream | null): Response {
  const direct = FULL && directBodyOf(original);
  if (direct && body && 'length' in body) return direct.refill(body);
  const { status, headers } = original;
  // The constructor refuses a body with these statuses, and statuses that servers do send (999).
  if ([204, 205, 304].includes(status)) body = null;
  const init = { headers, status: status >= 200 && status < 600 ? status : 200 };
  if (FULL && body && hasPlainResponse()) return describeAs(original, plainResponse(body, init));
  const copy = new Response(body as BodyInit, init);
  // Hono on Node has a `Response` that builds the real one late, and then forgets changes to its headers.
  if (FULL) void copy.bodyUsed;
  return describeAs(original, copy);
}

function describeAs(original: Response, copy: Response): Response {
  const clone = copy.clone.bind(copy);
  for (const key of ['status', 'statusText', 'ok', 'url', 'redirected', 'type', 'clone'] as const) {
    const value = key === 'clone' ? () => describeAs(original, clone()) : original[key];
    Object.defineProperty(copy, key, { value, configurable: true });
  }
  return copy;
}
