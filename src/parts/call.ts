import { hasPlainResponse } from '../hosts/plain-response.js';
import type { Bytes } from '../http/bodies.js';
import { mediaTypeOf } from '../http/media-type.js';
import type { Extensions } from '../kernel/addon.js';
import { KernelCall } from '../kernel/call.js';
import type { BaseCall, WithResponse } from '../kernel/call-types.js';
import type { Content } from '../kernel/content.js';
import { whenCollected } from '../tools/lifetimes.js';
import { isRecorded, nativeOf } from '../tools/responses.js';

function parseJson(content: Content, schema: unknown): unknown {
  if (schema !== undefined) throw new TypeError('Add the schema() addon to pass a schema');
  return content.json();
}

/** Each runtime has its own way to write a blob's type. */
async function blobType(type: string | null): Promise<string> {
  try {
    const headers: Record<string, string> = type ? { 'content-type': type } : {};
    return (await new Response(new Uint8Array(), { headers }).blob()).type;
  } catch {
    return mediaTypeOf(type).value;
  }
}

/** The call of `hawser/lite` and `hawser`. `BaseCall` describes its readers. */
export class CarefulCall
  extends KernelCall<never, unknown, Extensions, 'full'>
  implements BaseCall
{
  /** Each stops one of the caller's signals from cancelling the `Response` that `.res()` gave. */
  #unlinks: (() => void)[] = [];

  override json<T>(schema?: unknown): Promise<T> {
    return this.read((content) => parseJson(content, schema) as T, 'application/json');
  }

  jsonWithResponse<T>(schema?: unknown): Promise<WithResponse<T>> {
    return this.read(
      async (content) => ({
        data: (await parseJson(content, schema)) as T,
        response: nativeOf(content.response),
      }),
      'application/json',
    );
  }

  /** A copy, as a transport's bytes may be a view of memory that others share. */
  override bytes(): Promise<Bytes> {
    return this.read(({ bytes }) => new Uint8Array(bytes));
  }

  arrayBuffer(): Promise<ArrayBuffer> {
    return this.read(({ bytes }) => new Uint8Array(bytes).buffer);
  }

  override blob(): Promise<Blob> {
    // React Native's `Blob` cannot be made of bytes, so there the response makes it.
    if (hasPlainResponse())
      return super.open<unknown>((response) => response.blob()) as Promise<Blob>;
    return this.read(async ({ bytes, type }) => new Blob([bytes], { type: await blobType(type) }));
  }

  formData(): Promise<FormData> {
    return this.read((content) =>
      new Response(content.bytes, { headers: content.response.headers })
        .formData()
        .catch((cause) => {
          throw content.parseError('invalid form data', cause);
        }),
    );
  }

  override res(): Promise<Response> {
    return super.open((response, { buffering, lifetime, settings }) => {
      const native = nativeOf(response);
      if (buffering || !settings.signals.length) return native;
      const body = isRecorded(native) ? native : native.body;
      if (!body) return native;
      // Nothing tells when the caller has finished reading, so the links last while the body is reachable.
      this.#unlinks = settings.signals.map((signal) => lifetime.follow(signal));
      for (const unlink of this.#unlinks) whenCollected?.register(body, unlink);
      return native;
    });
  }

  override read<T>(parse: (content: Content) => T | PromiseLike<T>, accept?: string): Promise<T> {
    // From here on the reader watches the signals.
    for (const unlink of this.#unlinks) unlink();
    return super.read(parse, accept);
  }

  static {
    Object.defineProperty(this.prototype, Symbol.toStringTag, { value: 'Call' });
  }
}
