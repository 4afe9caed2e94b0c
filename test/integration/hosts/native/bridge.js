// Stands in for the parts of React Native and Expo that are written in Swift and Kotlin.
import { Blob as NodeBlob } from 'node:buffer';
import { EventEmitter } from 'node:events';
import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';

const toArrayBuffer = (bytes) => new Uint8Array(bytes).buffer;

function send(url, method, headers, body) {
  const outgoing = request(url, { method, headers: Object.fromEntries(headers) });
  const answer = new Promise((resolve, reject) =>
    outgoing.on('response', resolve).on('error', reject),
  );
  return { answer, cancel: () => outgoing.destroy(), sent: outgoing.end(body ?? undefined) };
}

/** As on a device, a blob cannot be made of bytes. */
export class Blob extends NodeBlob {
  constructor(parts = [], options) {
    if (parts.some((part) => part instanceof ArrayBuffer || ArrayBuffer.isView(part)))
      throw new Error('Creating blobs from bytes is not supported');
    super(parts, options);
  }
}
const blobOf = (bytes, type) =>
  Object.setPrototypeOf(new NodeBlob([bytes], { type }), Blob.prototype);

export class FileReader {
  readAsArrayBuffer(blob) {
    void blob.arrayBuffer().then((result) => Object.assign(this, { result }).onload());
  }
  readAsText(blob) {
    void blob.text().then((result) => Object.assign(this, { result }).onload());
  }
}

/** It sends text, and lists the parts of a form. Like the real one, it sends nothing for a `URLSearchParams`. */
export class XMLHttpRequest {
  responseType = '';
  #headers = [];
  #exchange;
  open(method, url) {
    Object.assign(this, { method, responseURL: url });
  }
  setRequestHeader(...header) {
    this.#headers.push(header);
  }
  send(body) {
    const text = body?.getParts
      ? JSON.stringify(body.getParts())
      : typeof body === 'string'
        ? body
        : null;
    this.#exchange = send(this.responseURL, this.method, this.#headers, text);
    this.#exchange.answer
      .then(async (answer) => {
        this.response = blobOf(await buffer(answer), answer.headers['content-type']);
        this.status = answer.statusCode;
        this.getAllResponseHeaders = () =>
          Object.entries(answer.headers)
            .map((pair) => pair.join(': '))
            .join('\r\n');
        this.onload();
      })
      .catch(() => this.onerror());
  }
  abort() {
    this.onabort();
    this.#exchange.cancel();
  }
}

class NativeResponse extends EventEmitter {
  get _rawHeaders() {
    return Object.entries(this.answer.headers);
  }
  get status() {
    return this.answer.statusCode;
  }
  get statusText() {
    return this.answer.statusMessage;
  }
  get url() {
    return this.sentTo;
  }
  get redirected() {
    return false;
  }
  async arrayBuffer() {
    return toArrayBuffer(await buffer(this.answer));
  }
  async text() {
    return String(await buffer(this.answer));
  }
  async startStreaming() {
    this.answer
      .on('data', (chunk) => this.emit('didReceiveResponseData', new Uint8Array(chunk)))
      .on('end', () => this.emit('didComplete'))
      .on('error', ({ message }) => this.emit('didFailWithError', message));
    return null;
  }
  cancelStreaming() {
    this.answer.destroy();
  }
}

class NativeRequest {
  constructor(response) {
    this.response = response;
  }
  async start(url, { method, headers }, body) {
    const { answer, cancel } = send(url, method, headers, body);
    this.cancel = cancel;
    Object.assign(this.response, { answer: await answer, sentTo: url });
  }
}

export const ExpoFetchModule = { NativeRequest, NativeResponse };
export const isReactNativeBlobGlobal = () => true;
export const createReactNativeBlobAsync = blobOf;
