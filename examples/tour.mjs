// Hawser against a real REST server, in five steps: npm start
import { hawser } from 'hawser';
import { retry, schema } from 'hawser/addons';
import { z } from 'zod';
import { startHarbour } from './harbour-server.mjs';

const harbour = await startHarbour();
console.log(`json-server is listening on ${harbour.url}`);

/** Middleware in the `network` stage sees each request that really goes out. */
async function logTraffic(request, next) {
  const response = await next(request);
  console.log(`   ${request.method} ${request.url.replace(harbour.url, '')} -> ${response.status}`);
  return response;
}

const show = (value) => console.log(`   ${JSON.stringify(value)}`);

const api = hawser(harbour.url).timeout(10_000).addon(retry(), schema()).use(logTraffic, 'network');
const ships = api.url('/ships');
const ship = (id) => ships.url('/{id}', { id });

console.log('\n1. Create: an object is sent as JSON');
const created = await ships.post({ name: 'Dunlin', kind: 'tug', length: 24 }).json();
show(created);

console.log('\n2. Query: the tugs, shortest first');
show(await ships.query({ kind: 'tug', _sort: 'length' }).get().json());

console.log("\n3. Catch a 404 by name: the catcher's value becomes the result");
const missing = await ship(99)
  .get()
  .notFound(() => 'no such ship')
  .json();
show(missing);

console.log('\n4. Check with a schema: one record fits, and one has a bad length');
const Ship = z.object({ name: z.string(), length: z.number() });
show(await ship(created.id).get().json(Ship));
const refused = await ship(3)
  .get()
  .catcher('SchemaError', (error) => error.message)
  .json(Ship);
show(refused);

console.log('\n5. Retry: the server fails twice, and the call still succeeds');
show(await api.get('/tide').json());

harbour.close();
console.log('\nThe code is in examples/tour.mjs. To fetch a URL of your own: npm start -- <url>');
