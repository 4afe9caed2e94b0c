// The tour's REST API: json-server, in memory, on a free loopback port.
import { once } from 'node:events';
import jsonServer from 'json-server';

export async function startHarbour() {
  const app = jsonServer.create();

  // The tide service is down for its first two requests, which gives retry something to do.
  let tideRequests = 0;
  app.use('/tide', (_request, response, next) => {
    if (++tideRequests <= 2) response.sendStatus(503);
    else next();
  });

  app.use(
    jsonServer.router({
      ships: [
        { id: 1, name: 'Aurora', kind: 'ferry', length: 112 },
        { id: 2, name: 'Bulldog', kind: 'tug', length: 28 },
        { id: 3, name: 'Curlew', kind: 'trawler', length: 'unknown' },
      ],
      tide: { state: 'rising', metres: 3.4 },
    }),
  );

  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { url: `http://127.0.0.1:${server.address().port}`, close: () => server.close() };
}
