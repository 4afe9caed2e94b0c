// The plain parts that send a request.

import { isHostError } from '../../hosts/errors.js';
import type { SendableBody } from '../../http/bodies.js';
import { brand, type Branded, NetworkError } from '../errors.js';
import type { Parts } from '../parts.js';
import type { HawserRequest } from '../request.js';
import type { TransportInit } from '../transport.js';
import { needsHawser } from './refuse.js';

/**
 * The type tags of bodies that are sent as they are, and not as JSON. Unlike `instanceof`, they hold across realms.
 */
const NATIVE = /String|Function|Blob|File|ArrayBuffer|Stream/;

export const encodeBody: Parts['body'] = ({
  request: { headers },
  settings: { body, bodyIsJson },
}) => {
  // Outside browsers, fetch cuts a body at a length that is too small, and the server takes it for whole.
  needsHawser(headers['content-length'], 'Content-Length');
  // Only the transport knows the boundary that it will choose.
  if (body instanceof FormData) delete headers['content-type'];
  // React Native's `FormData` and `URLSearchParams` have no tag.
  const isForm = typeof (body as Partial<FormData> | undefined)?.append === 'function';
  const isNative = isForm || ArrayBuffer.isView(body) || NATIVE.test({}.toString.call(body));
  if (body === undefined || (isNative && !bodyIsJson)) return body as SendableBody | undefined;
  headers['content-type'] ??= 'application/json';
  needsHawser(
    Symbol.asyncIterator in Object(body) || /form-/.test(headers['content-type']),
    'Such a body',
  );
  return JSON.stringify(body);
};

/** Waits for the network. What fails there is a `NetworkError`, unless it was an abort. */
export async function overNetwork<T>(request: HawserRequest, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    const isKnown =
      cause &&
      (cause === request.signal?.reason || (cause as Branded)[brand] || isHostError(cause));
    throw isKnown ? (cause as Error) : new NetworkError(request, cause);
  }
}

export const send: Parts['send'] = async (request, call) => {
  const { url, method, headers, body, options } = request;
  let { signal } = request;
  // Next.js gives a repeated GET its earlier answer, unless it has a signal.
  if (call.sent || call.settings.isReplay) signal ??= new AbortController().signal;
  needsHawser(typeof body === 'function', 'Such a body');
  const duplex = (body as Partial<ReadableStream> | undefined)?.getReader && 'half';
  const init = { ...options, method, headers, body, signal, duplex } as TransportInit;
  call.sent++;
  const response = await overNetwork(request, () => (call.settings.transport ?? fetch)(url, init));
  // Of several that are in flight, errors and logs are about the one that has been answered.
  call.request = request;
  call.redirected ||= response.redirected;
  return response;
};
