import { check } from '../src/check.js';
import type { Transport } from '../src/index.js';
import { isStream } from '../src/request/body-kinds.js';
import { parseUrl } from '../src/request/url.js';
import { onAbort, throwIfAborted } from '../src/signals.js';
import { hasBody } from './common/body-length.js';
import { makeResponse } from './common/whole-body.js';

/**
 * A transport on `XMLHttpRequest`, the one way to real upload progress in every browser. It holds
 * each response in memory, and gives it only when it has arrived whole.
 * @example api.addon(progress()).transport(xhrTransport()).onUpload(show).post(file)
 */
export function xhrTransport(): Transport {
  if (typeof XMLHttpRequest !== 'function')
    throw new TypeError('xhrTransport needs XMLHttpRequest, which this runtime lacks');
  const transport: Transport = (url, init) =>
    new Promise((resolve, reject) => {
      const { method, headers, body, signal, credentials, redirect = 'follow' } = init;
      const { onUploadProgress } = init;
      check(!isStream(body), 'The body for xhrTransport', 'a Blob, and not a stream');
      check(redirect === 'follow', 'The redirect mode of xhrTransport', '"follow"');
      if (init.integrity) throw new TypeError('xhrTransport cannot check integrity; use fetch');
      throwIfAborted(signal ?? undefined);

      const xhr = new XMLHttpRequest();
      xhr.open(method, url);
      xhr.responseType = 'arraybuffer';
      xhr.withCredentials = credentials === 'include';
      for (const [name, value] of Object.entries(headers)) xhr.setRequestHeader(name, value);
      // Only when asked for: a listener here makes a cross-origin request need a preflight.
      if (onUploadProgress)
        xhr.upload.onprogress = ({ loaded, total }) => onUploadProgress(loaded, total);
      xhr.send(body);

      const release = onAbort(signal ?? undefined, () => xhr.abort());
      const ended = new Promise((done) => (xhr.onloadend = done));
      ended
        .then(() => {
          release();
          throwIfAborted(signal ?? undefined);
          if (!xhr.status) throw new TypeError('The request failed');
          return toResponse(xhr, method, url);
        })
        .then(resolve, reject);
    });
  return Object.assign(transport, { identity: '', sendsAsIs: true, showsRedirects: false });
}

function toResponse(xhr: XMLHttpRequest, method: string, requested: string): Response {
  const { status, statusText, responseURL: url } = xhr;
  const headers = new Headers();
  for (const [, name = '', value = ''] of xhr
    .getAllResponseHeaders()
    .matchAll(/^([^:\s]+): ?(.*)$/gm)) {
    headers.append(name, value);
  }
  const redirected = url !== parseUrl(requested).href;
  const head = { status, statusText, headers, url, redirected };
  const body = hasBody(method, status)
    ? new Uint8Array((xhr.response as ArrayBuffer | null) ?? [])
    : null;
  return makeResponse(head, body);
}
