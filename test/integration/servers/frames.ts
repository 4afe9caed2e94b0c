import { createServer } from 'node:tls';
import { listen } from '../../node/transports.js';

export const [DATA, HEADERS, RST_STREAM, SETTINGS, GOAWAY] = [0, 1, 3, 4, 7];
export const END_STREAM = 1;
const END_HEADERS = 4;
const PREFACE_BYTES = 24;

export function frame(type, flags, id, payload = Buffer.alloc(0)) {
  const head = Buffer.alloc(9);
  head.writeUIntBE(payload.length, 0, 3);
  head.set([type, flags], 3);
  head.writeUInt32BE(id, 5);
  return Buffer.concat([head, Buffer.from(payload)]);
}

const words = (...numbers) => Buffer.from(new Uint32Array(numbers).buffer).swap32();

// 0x88 is ":status: 200" in HPACK's static table.
export const ok = (id, flags = 0) => frame(HEADERS, END_HEADERS | flags, id, Buffer.from([0x88]));
export const trailers = (id) =>
  frame(HEADERS, END_HEADERS | END_STREAM, id, Buffer.from('\0\x01a\x01b'));
export const data = (id, text, flags = 0) => frame(DATA, flags, id, Buffer.from(text));
export const rst = (id, code) => frame(RST_STREAM, 0, id, words(code));
export const goaway = (lastId, code = 0) => frame(GOAWAY, 0, 0, words(lastId, code));

/**
 * An HTTP/2 server at the level of frames. `onFrame` gets each frame of a request, with the number of
 * its connection from 1, and `send(...frames)`.
 */
export async function serveFrames(certificate, onFrame) {
  const frames = [];
  let connections = 0;
  const server = createServer({ ...certificate, ALPNProtocols: ['h2'] }, (socket) => {
    const connection = ++connections;
    const send = (...list) => socket.write(Buffer.concat(list));
    let bytes = Buffer.alloc(0);
    let start = PREFACE_BYTES;
    send(frame(SETTINGS, 0, 0));
    socket.on('error', () => {});
    socket.on('data', (chunk) => {
      bytes = Buffer.concat([bytes, chunk]);
      for (let end; bytes.length >= start + 9; start = end) {
        end = start + 9 + bytes.readUIntBE(start, 3);
        if (end > bytes.length) return;
        const [type, flags] = bytes.subarray(start + 3);
        const id = bytes.readUInt32BE(start + 5);
        if (type === SETTINGS && !flags) send(frame(SETTINGS, 1, 0));
        if (!id || type > RST_STREAM) continue;
        const text = String(bytes.subarray(start + 9, end));
        frames.push({
          type,
          id,
          connection,
          text,
          ends: type !== RST_STREAM && !!(flags & END_STREAM),
        });
        onFrame({ ...frames.at(-1), send, socket });
      }
    });
  });
  return { url: (await listen(server)).replace('http', 'https'), frames };
}
