import './globals.js';
import assert from 'node:assert/strict';
import { hawser } from 'hawser';
import { bearer, cache, dedupe, events, form, paginate } from 'hawser/addons';
import { everyAddon } from '../every-addon.js';
import { createApi, findShip } from './api.js';

const { API_URL, EXPO } = process.env;
const NAME = 'Skíðblaðnir';

async function all(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}

const cases = {
  async 'every reader'(api, key) {
    assert.deepEqual(await api.get('/ships/1').json(), { name: NAME });
    assert.equal(await api.get('/ships/1').text(), `{"name":"${NAME}"}`);
    assert.deepEqual(await (await api.get('/ships/1')).json(), { name: NAME });
    assert.equal(await api.get('/empty').json(), undefined);
    // These hosts cannot make a blob of bytes, which is all that an addon that has read ahead has.
    if (!(EXPO && key.endsWith('stacked')))
      assert.equal(await (await api.get('/ships/1').blob()).text(), `{"name":"${NAME}"}`);
  },
  async "an error's data and response"(api) {
    const bodies = await api
      .get('/ships/2')
      .notFound(async ({ data, response }) => [data, await response.json()]);
    assert.deepEqual(bodies, [{ problem: 'Ókunnugt' }, { problem: 'Ókunnugt' }]);
  },
  async 'a cached response'(api, key) {
    const cached = api.addon(cache()).url(`/fresh/${key}`);
    for (const read of [(call) => call.json(), async (call) => (await call).json()])
      assert.deepEqual(await read(cached.get()), { nth: 1, name: NAME });
  },
  async 'odd URLs keep their token'(api) {
    const signedIn = api.addon(bearer({ token: 'access-ada' }));
    for (const url of [
      '/echo/@me',
      '/echo/12:30/x',
      '/echo?mail=a@b.c&at=1:2',
      '/echo?rate=100%',
    ]) {
      const echo = await signedIn.get(url).json();
      assert.deepEqual([echo.url, echo.auth], [url, 'Bearer access-ada']);
    }
  },
  async forms(api) {
    const { body, type } = await api
      .addon(form())
      .formUrl({ name: 'á b' })
      .post(undefined, '/echo')
      .json();
    assert.deepEqual(
      [body, type.split(';')[0]],
      ['name=%C3%A1+b', 'application/x-www-form-urlencoded'],
    );
    const photo = EXPO ? 'none' : { uri: 'file:///ship.jpg', name: 'ship.jpg', type: 'image/jpeg' };
    const echo = await api
      .addon(form())
      .formData({ title: 'Dawn', photo })
      .post(undefined, '/echo')
      .json();
    assert.match(
      echo.body,
      EXPO ? /name="title"\r\n\r\nDawn/ : /"Dawn".*"uri":"file:\/\/\/ship.jpg"/,
    );
  },
  async 'pages and events'(api) {
    assert.deepEqual(await all(api.addon(paginate()).url('/pages/@all').paginate()), ['1', '2']);
    const received = await all(api.addon(events()).get('/events').events());
    assert.deepEqual(
      received.map(({ data }) => data),
      ['á', 'b'],
    );
  },
  async 'a shared response'(api) {
    const shared = api.addon(dedupe());
    const answers = await Promise.all([1, 2].map(() => shared.get('/ships/1').json()));
    assert.deepEqual(answers, [{ name: NAME }, { name: NAME }]);
  },
  async 'a timeout'(api) {
    assert.equal(
      await api
        .timeout(50)
        .get('/ships/1?wait=500')
        .timedOut(({ limit }) => limit)
        .json(),
      'timeout',
    );
  },
};

let passed = 0;
for (const [stack, addons] of Object.entries({ plain: [], stacked: everyAddon() })) {
  for (const [name, run] of Object.entries(cases)) {
    const key = `${EXPO ? 'expo' : 'native'}-${stack}`;
    await run(hawser(API_URL).addon(...addons), key).then(
      () => passed++,
      (error) => console.log(`${key}: ${name}: ${error.stack}`),
    );
  }
}

const stored = new Map([['refresh', 'refresh-ada']]);
const api = createApi(API_URL, {
  getItemAsync: async (key) => stored.get(key),
  setItemAsync: async (...pair) => stored.set(...pair),
});
assert.deepEqual([await api.get('/me').json(), await findShip(api, 2)], [{ name: 'ada' }, null]);
console.log(`${passed} passed`);
