import { once } from 'node:events';
import { createServer } from 'node:http';

/** Starts a loopback server that records its requests. `answer` gets the response and their count. */
export async function serve(answer) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push({ url: request.url, headers: request.headers, at: performance.now() });
    request.resume();
    response.setHeader('content-type', 'application/json');
    answer(response, requests.length);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    requests,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
