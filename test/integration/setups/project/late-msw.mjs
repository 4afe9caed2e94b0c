// The client is made, and used, before msw replaces fetch.
import { hawser } from 'hawser';
import { retry } from 'hawser/addons';
import { http, HttpResponse } from 'msw';
import { setupServer } from 'msw/node';

const origin = process.argv[2];
const api = hawser(origin)
  .timeout(30_000)
  .addon(retry({ delay: () => 0 }));
const before = await api.get().json();

const server = setupServer(
  http.get(origin, () => HttpResponse.json({ busy: true }, { status: 503 }), { once: true }),
  http.get(origin, () => HttpResponse.json({ from: 'msw' })),
  http.post(origin, async ({ request }) =>
    HttpResponse.json(await request.json(), { status: 409 }),
  ),
);
server.listen({ onUnhandledRequest: 'error' });
const during = await api.get().json();
const refused = await api.post({ id: 1 }).conflict((error) => error.data);
server.close();

console.log(JSON.stringify({ before, during, refused, after: await api.get().json() }));
