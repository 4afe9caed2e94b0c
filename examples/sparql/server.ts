import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { Store } from 'oxigraph';

async function answer(
  store: Store,
  request: IncomingMessage,
): Promise<[status: number, type: string, body: string]> {
  const text = (await buffer(request)).toString();
  const route = `${request.method} ${request.url} ${request.headers['content-type']}`;
  if (route === 'POST /update application/sparql-update') {
    store.update(text);
    return [204, 'text/plain', ''];
  }
  if (route === 'POST /query application/sparql-query') {
    const [type = ''] = (request.headers.accept ?? '').split(',');
    return [200, type, String(store.query(text, { results_format: type }))];
  }
  return [404, 'text/plain', 'POST a query to /query, or an update to /update'];
}

/** Serves an empty Oxigraph store, held in memory, on a free loopback port. */
export async function startStore() {
  const store = new Store();
  const server = createServer(async (request, response) => {
    const [status, type, body] = await answer(store, request).catch(
      (error) => [400, 'text/plain', String(error)] as const,
    );
    response.writeHead(status, { 'content-type': type }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const address = server.address();
  if (!address || typeof address === 'string') throw new Error('The server has no port');
  const url = `http://127.0.0.1:${address.port}`;
  return {
    store,
    endpoints: { queryEndpoint: `${url}/query`, updateEndpoint: `${url}/update` },
    close: () => void server.close().closeAllConnections(),
  };
}
