// An HTTP/2 server whose answers go wrong in the ways that a runtime's fetch has been seen to miss.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createSecureServer } from 'node:http2';
import { join } from 'node:path';
import { addAbortSignal } from 'node:stream';
import { makeCertificate } from '../../support/certificate.mjs';

/** Leaves its certificate in `folder`, as ca.pem. It also takes HTTP/1.1, for runtimes that speak no other. */
export async function startHttp2Server(folder) {
  const credentials = makeCertificate();
  writeFileSync(join(folder, 'ca.pem'), credentials.cert);
  const uploads = new Map();

  const routes = {
    version: (request, response) => response.end(request.httpVersion),
    empty: (_, response) => response.writeHead(204).end(),
    reset(request, response, kind) {
      response.writeHead(200, kind === 'sized' ? { 'content-length': 10 } : {});
      response.write('hello');
      const target = request.stream ?? request.socket;
      // An abort resets a stream with the code CANCEL, and `destroy` with NO_ERROR.
      if (kind === 'cancelled')
        addAbortSignal(
          AbortSignal.timeout(100),
          target.on('error', () => {}),
        );
      else
        setTimeout(
          () => (kind === 'dropped' && target.session ? target.session : target).destroy(),
          100,
        );
    },
    trailers(_, response, size) {
      response.addTrailers({ checksum: '1' });
      response.write(Uint8Array.from({ length: size }, (_, index) => index % 251));
      response.end();
    },
    upload(request, response, id) {
      const source = (request.stream ?? request).on('error', () => {});
      // Node also ends the data of a stream that was reset, but only once that has closed.
      const push = source.push.bind(source);
      source.push = (chunk) => {
        if (chunk === null && !source.closed) uploads.set(id, 'whole');
        return push(chunk);
      };
      uploads.set(id, 'begun');
      request.resume().on('end', () => response.end());
    },
    uploaded: (_, response, id) => response.end(uploads.get(id)),
  };

  const server = createSecureServer({ ...credentials, allowHTTP1: true }, (request, response) => {
    const [, name, argument] = request.url.split('/');
    routes[name](request, response, argument);
  });
  const sockets = new Set();
  server.on('connection', (socket) => sockets.add(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    origin: `https://127.0.0.1:${server.address().port}`,
    close: () => server.close() && sockets.forEach((socket) => socket.destroy()),
  };
}
