import * as addons from 'hawser/addons';
import { telemetry } from 'hawser/addons/telemetry';
import { collect, equal, ok, rejection, test } from '../harness.mjs';
import { host, plan } from '../host.mjs';
import { BasicTracerProvider, number, object, string } from '../libraries.mjs';

const Ship = object({ name: string(), crew: number() });
const ship = { name: 'Fram', crew: 12 };

test('schema passes a match and refuses a mismatch', async () => {
  const api = (await plan({ json: ship }, { json: {} })).api.addon(addons.schema());
  equal(await api.get().json(Ship), ship);
  await rejection(api.get().json(Ship), 'SchemaError');
});

test('hooks change the request, and read a response without using it up', async () => {
  const { api, requests } = await plan({ json: ship });
  let peeked;
  const hooks = addons.hooks({
    beforeRequest: ({ request }) => void (request.headers['x-hook'] = '1'),
    afterResponse: async ({ response }) => void (peeked = await response.json()),
  });
  equal([await api.addon(hooks).get().json(), peeked], [ship, ship]);
  equal((await requests())[0].headers['x-hook'], '1');
});

test('basic encodes UTF-8', async () => {
  const { api, requests } = await plan({});
  await api.addon(addons.basic('a', 'é')).get().text();
  equal((await requests())[0].headers.authorization, 'Basic YTrDqQ==');
});

test('auto goes by the content type, and safe gives an error as a value', async () => {
  const { api: base } = await plan({ json: ship }, { text: 'plain' }, { status: 404 });
  const api = base.addon(addons.auto());
  equal([await api.get().data(), await api.get().data()], [ship, 'plain']);
  equal((await addons.safe(api.get().data())).error.status, 404);
});

test('paginate follows a relative link', async () => {
  const { api } = await plan(
    { json: [1, 2], headers: { link: '<?p=2>; rel=next' } },
    { json: [3] },
  );
  equal(await collect(api.addon(addons.paginate()).paginate()), [1, 2, 3]);
});

test('toFetch retries a Request with its body, and gives any status', async () => {
  const { api, url, requests } = await plan({ status: 503 }, { status: 404, text: 'none' });
  const send = addons.toFetch(api.addon(addons.retry({ delay: () => 1 })));
  const response = await send(new Request(url, { method: 'PUT', body: 'cargo' }));
  equal([response.status, await response.text()], [404, 'none']);
  equal(
    (await requests()).map(({ body }) => body),
    ['cargo', 'cargo'],
  );
});

test('service and openapi make their calls', async () => {
  const { api, path, requests } = await plan({ json: ship });
  const ships = addons.service(api, { find: { method: 'GET', path: '/{id}', response: Ship } });
  equal(await ships.find({ params: { id: 1 } }), ship);
  equal(await addons.openapi(api).url('/{id}', { id: 2 }).get().json(), ship);
  equal(
    (await requests()).map(({ url }) => url),
    [`${path}/1`, `${path}/2`],
  );
});

test('log, timing and telemetry record a call', async () => {
  const { api } = await plan({ headers: { 'server-timing': 'db;dur=5' } });
  const [records, timings, spans] = [[], [], []];
  const write = (record) => records.push(record);
  const spanProcessors = [{ onStart() {}, onEnd: (span) => spans.push(span) }];
  const watched = api.addon(
    addons.log({ logger: { info: write, warn: write, error: write } }),
    addons.timing((timing) => timings.push(timing)),
    telemetry({ tracerProvider: new BasicTracerProvider({ spanProcessors }) }),
  );
  await watched.get().text();
  equal(
    records.map(({ status }) => status),
    [200],
  );
  equal([timings[0].duration >= 0, timings[0].serverTiming[0].duration], [true, 5]);
  equal(
    spans.map(({ attributes }) => attributes['http.response.status_code']),
    [200],
  );
});

test('toCurl gives a command without secrets', async () => {
  const { api, url } = await plan({ status: 400 });
  const call = api.auth(host.secret).post({ password: host.secret, name: 'Fram' });
  const command = addons.toCurl((await rejection(call.text(), 'HTTPError')).request);
  ok(
    command.includes(url) && command.includes('"name"') && !command.includes(host.secret),
    command,
  );
});
