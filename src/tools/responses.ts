import { headerOf } from '../hosts/headers.js';
import { hasPlainResponse, plainResponse } from '../hosts/plain-response.js';
import { ignore } from '../kernel/signals.js';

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
  /** The method of the request that got this response, which a redirect may have changed. */
  readonly method?: string;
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
export const directBody: unique symbol = Symbol.for('hawser.body');

/** The {@link DirectBody} of a response, if its transport gave it one. */
export const directBodyOf = (response: Response): DirectBody | undefined =>
  (response as { [directBody]?: DirectBody })[directBody];

/** The runtime's own `Response`, which is what a caller gets. */
export const nativeOf = (response: Response): Response =>
  directBodyOf(response)?.toNative() ?? response;

/** The cheapest way to read a response; `undefined` if it has no body or the runtime no streams. */
export function bodyOf(response: Response): BodySource | undefined {
  const direct = directBodyOf(response);
  if (!direct && isRecorded(response)) return recordedBody(response);
  const body = direct?.source ?? response.body;
  if (!body?.getReader) return undefined;
  return response.bodyUsed && !body.locked ? spent(body) : body;
}

/**
 * SvelteKit's `load` gets a proxy that records what is read, to inline it in the page. Merely to look at
 * its `body` uses that up. Unlike any other response, it makes a new `text` each time that it is asked.
 */
export const isRecorded = (response: Response): boolean => response.text !== response.text;

/** Leaves `body` alone until it is read. A response that has none is recorded by `text()`. */
const recordedBody = (response: Response): BodySource => ({
  get locked() {
    return response.bodyUsed;
  },
  cancel: async () => response.body?.cancel(),
  getReader: () =>
    response.body?.getReader() ?? {
      read: () => response.text().then(() => ({ done: true })),
      cancel: () => Promise.resolve(),
    },
});

/**
 * Fails to read a body that was cancelled or partly read, as the rest would pass for all of it.
 * Node 20's `fetch` itself cancels a body that is aborted while its clone is being read.
 */
const spent = (body: BodySource): BodySource => ({
  get locked() {
    return body.locked;
  },
  cancel: () => body.cancel(),
  getReader() {
    void body.getReader().cancel().catch(ignore);
    return {
      read: () => Promise.reject(new TypeError('The body was cancelled or partly read')),
      cancel: () => Promise.resolve(),
    };
  },
});

/** A response like `original`, `url` and `redirected` included, with another body. */
export function withBody(original: Response, body: Uint8Array | ReadableStream | null): Response {
  const direct = directBodyOf(original);
  if (direct && body && 'length' in body) return direct.refill(body);
  const { status, headers } = original;
  // The constructor refuses a body with these statuses, and statuses that servers do send (999).
  const init = { headers, status: status >= 200 && status < 600 ? status : 200 };
  const hasBody = ![204, 205, 304].includes(status);
  if (body && hasBody && hasPlainResponse()) return describeAs(original, plainResponse(body, init));
  const copy = new Response(hasBody ? (body as BodyInit) : null, init);
  // Hono on Node has a `Response` that builds the real one late, and then forgets changes to its headers.
  void copy.bodyUsed;
  return describeAs(original, copy);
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

const COMPRESSION = /\b(gzip|deflate|br|zstd|compress|dcb|dcz)\b/i;
const DECODED_BY_ALL = /^(identity|((x-)?gzip|deflate|br|zstd)(\s*,\s*|$))+$/i;
/** How gzip, compress and zstd begin. No text does. */
const MAGIC = /^(31,(139|157)|40,181,47,253)\b/;

/**
 * The content coding that a body is still in, if any. `fetch` does not tell whether it has undone one,
 * and some servers put a charset or "none" in that header, so the first bytes have a say.
 */
export function undecodedCoding(response: Response, start: Uint8Array): string | undefined {
  const direct = directBodyOf(response);
  const coding = direct ? direct.coding : headerOf(response, 'content-encoding');
  if (!coding || !start.length) return undefined;
  const isEncoded =
    (direct && COMPRESSION.test(coding)) ||
    MAGIC.test(start.subarray(0, 4).join()) ||
    (!DECODED_BY_ALL.test(coding) &&
      (COMPRESSION.test(coding) || start.subarray(0, 64).some((byte) => byte < 9)));
  return isEncoded ? coding : undefined;
}
