// A `fetch` from a package, such as undici's, knows only its own `FormData`, and sends the global one as
// "[object FormData]". Nothing shows that beforehand, and the transport may be a wrapper around it.
import { multipart } from '../../http/multipart.js';
import type { HawserRequest } from '../../kernel/request.js';

const unknownForm = new TypeError('This fetch does not know the global FormData');

/** Stops a `fetch` that is about to turn the form into text. Any other code, such as a logger, gets that text. */
function toPrimitive(this: FormData): string {
  if (/webidl/.test(new Error().stack?.split('\n', 4).join() ?? '')) throw unknownForm;
  return Object.prototype.toString.call(this);
}

/** Sends a request. If its form is unknown to the transport, it goes again, encoded: nothing has left by then. */
export function sendForm(
  request: HawserRequest,
  send: (request: HawserRequest) => Promise<Response>,
): Promise<Response> {
  const { body, headers } = request;
  if (!(body instanceof FormData)) return send(request);
  Reflect.defineProperty(body, Symbol.toPrimitive, { value: toPrimitive, configurable: true });
  return send(request).catch((error: unknown) => {
    if ((error as Error | undefined)?.cause !== unknownForm) throw error;
    const { parts, type } = multipart(body);
    return send({
      ...request,
      headers: { ...headers, 'content-type': type },
      body: new Blob(parts),
    });
  });
}
