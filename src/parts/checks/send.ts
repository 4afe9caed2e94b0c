import { isStream, type SendableBody } from '../../http/bodies.js';
import { dropStaleFraming } from '../../http/framing.js';
import { completeUrl } from '../../http/url.js';
import type { Parts } from '../../kernel/parts.js';
import type { HawserRequest } from '../../kernel/request.js';
import type { CallState } from '../../kernel/state.js';
import { normalize } from '../../tools/requests.js';
import { adopt } from '../bodies/foreign.js';
import { sendForm } from '../bodies/global-form.js';
import { signalForFetch } from '../foreign-signals.js';
import { send } from '../send.js';
import { holdUploads, sendUpload } from '../uploads/hold.js';
import { checkChangedHeaders } from './headers.js';
import { checkRequest, checkResponse } from './requests.js';

/** Sends a request whose body has been made, without the headers that describe another message. */
function sendFramed(request: HawserRequest, call: CallState, passed = request): Promise<Response> {
  const { headers, body, signal } = request;
  const { transport } = call.settings;
  dropStaleFraming(headers, body as SendableBody | undefined, transport);
  const taken = signal && !transport ? signalForFetch(signal) : signal;
  const framed = taken === signal ? request : { ...request, signal: taken };
  const sendOne = (sent: HawserRequest): Promise<Response> =>
    send(sent, call, passed, checkResponse);
  return transport && !transport.sendsAsIs ? sendForm(framed, sendOne) : sendOne(framed);
}

/** Checks what middleware has made of a request, and sends it. A stream is held meanwhile, and closed afterwards. */
export const sendChecked: Parts['send'] = (request, call) => {
  const { addons, headers } = call.settings;
  // Without addons, the URL and the body are those that the verb has checked.
  if (addons.length) {
    completeUrl(normalize(request));
    checkRequest(request, call);
    request.body = adopt(request.body, request.headers) ?? request.body;
  }
  checkChangedHeaders(request.headers, headers);
  return typeof request.body === 'function' || isStream(request.body)
    ? holdUploads(
        request,
        (held) => sendUpload(held, call, (made) => sendFramed(made, call, request)),
        call,
      )
    : sendFramed(request, call);
};
