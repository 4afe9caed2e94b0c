// A placeholder's value may be a secret, as a bot's token is.
import { inspect } from 'node:util';
import { expect, test } from '@jest/globals';
import { log, paginate, replicas, toCurl } from 'hawser/addons';
import { client } from '../support/client.js';
import {
  json,
  rejection,
  reply,
  reset,
  sequence,
  serve,
  stall,
  status,
} from '../support/server.js';

const token = '12:hush';

/** The error of a call, and all that is shown of it. */
async function failure(api, send = (ready) => ready.get('/bot{token}/send', { token }).json()) {
  const records = [];
  const write = (...all) => records.push(all);
  const error = await rejection(
    send(api.addon(log({ logger: { info: write, warn: write, error: write } }))),
  );
  const shown = [
    error.stack,
    inspect(error),
    JSON.stringify([error, records]),
    toCurl(error.request),
  ];
  expect(shown.join()).not.toContain('hush');
  return { error, record: records.at(-1)[0] };
}

test.each([
  ['HTTPError', status(400)],
  ['NetworkError', reset()],
  ['ParseError', reply('{')],
  ['TimeoutError', stall()],
])('a %s and its log show the template', async (name, handler) => {
  const { url } = await serve(handler);
  const { error, record } = await failure(
    client(`${url}/v1`).timeout(name === 'TimeoutError' && 100),
  );
  expect([error.name, record.path]).toEqual([name, '/v1/bot{token}/send']);
  expect(error.message).toContain(`GET ${url}/v1/bot{token}/send `);
  expect(error.request.url).toBe(`${url}/v1/bot12%3Ahush/send`);
});

test('so they do after a move to another replica', async () => {
  const [first, second] = [await serve(status(503)), await serve(status(400))];
  const { error } = await failure(
    client(first.url).addon(replicas([first.url, `${second.url}/b`])),
  );
  expect(error.message).toContain(`GET ${second.url}/b/bot{token}/send `);
});

test('a path that a redirect has changed is hidden', async () => {
  const { url } = await serve(sequence(status(302, { location: `/${token}/v2` }), status(400)));
  expect((await failure(client(url))).error.status).toBe(400);
});

test("a later page's link is hidden too", async () => {
  const { url } = await serve(
    sequence(reply('[]', 200, { link: '<?page=2>; rel=next' }), json({}, 400)),
  );
  const pages = (api) => api.addon(paginate()).url('/bot{token}', { token }).paginate().next();
  expect((await failure(client(url), pages)).error.message).toContain('/bot{token} ');
});
