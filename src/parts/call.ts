import { mediaTypeOf } from '../http/media-type.js';
import { isRedirect } from '../http/statuses.js';
import { completeUrl } from '../http/url.js';
import type { Extensions } from '../kernel/addon.js';
import { KernelCall, type Replay } from '../kernel/call.js';
import type { BaseCall, WithResponse } from '../kernel/call-types.js';
import type { Content } from '../kernel/content.js';
import type { HawserError } from '../kernel/errors.js';
import type { HawserRequest } from '../kernel/request.js';
import type { CallInfo, CallState } from '../kernel/state.js';
import { whenCollected } from '../tools/lifetimes.js';
import { nativeOf } from '../tools/responses.js';
import { isCutByAbort } from '../tools/signals.js';
import { styledUrl, styleOf } from './query.js';
import { handOver } from './read.js';

function parseJson(content: Content, schema: unknown): unknown {
  if (schema !== undefined) throw new TypeError('Add the schema() addon to pass a schema');
  return content.json();
}

/** Finishes the kernel's request, and gives the call what middleware finds on these entries alone. */
function prepare(call: CallState): void {
  const { request, settings, owns } = call;
  if (styleOf(settings)) request.url = styledUrl(settings);
  completeUrl(request);
  // A body that failed because middleware aborted it is that abort, and no failure of the call.
  call.owns = (error): error is HawserError => owns(error) && !isCutByAbort(error, call.request);
  call.accepts = ({ status, type }) =>
    settings.acceptStatus(status) ||
    /^opaque/.test(type) ||
    (settings.options?.redirect === 'manual' && isRedirect(status));
  call.handOver = handOver;
}

/** The call of `hawser/lite` and `hawser`. `BaseCall` describes its readers. */
export class CarefulCall
  extends KernelCall<never, unknown, Extensions, 'full'>
  implements BaseCall
{
  /** Each cuts the link from one of the caller's signals to the raw response. */
  #unlinks: (() => void)[] = [];

  /** @param checkRequest Sees the finished request, and may throw to keep it from being sent. */
  constructor(
    call: CallState,
    replay: Replay,
    checkRequest?: (request: HawserRequest, call: CallInfo) => void,
  ) {
    prepare(call);
    checkRequest?.(call.request, call);
    super(call, replay);
  }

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
  override bytes(): Promise<Uint8Array<ArrayBuffer>> {
    return this.read(({ bytes }) => new Uint8Array(bytes));
  }

  arrayBuffer(): Promise<ArrayBuffer> {
    return this.read(({ bytes }) => new Uint8Array(bytes).buffer);
  }

  override blob(): Promise<Blob> {
    return this.read(({ bytes, type }) => new Blob([bytes], { type: mediaTypeOf(type).value }));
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
      if (buffering || !native.body) return native;
      // Nothing tells when the caller has finished reading, so the links last while the body is reachable.
      this.#unlinks = settings.signals.map((signal) => lifetime.follow(signal));
      for (const unlink of this.#unlinks) whenCollected?.register(native.body, unlink);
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
