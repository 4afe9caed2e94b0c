import { expect, test } from '@jest/globals';
import { printedBy } from '../support/child.js';
import { cut, serve } from '../support/server.js';
import { times } from './held.js';

test('calls that gave up a long wait leave no timer and no unhandled rejection', async () => {
  const server = await serve(({ url }, response) =>
    response.writeHead(Number(url.slice(1)), { 'retry-after': '60' }).end(),
  );
  const names = await printedBy(`
    import { bearer, dedupe, delay, limit } from 'hawser/addons';
    const api = client('${server.url}').addon(dedupe());
    const giveUp = (from) => from.timeout(20).get('/200').catch((error) => error.name);

    const paused = api.addon(limit());
    await paused.get('/429').tooManyRequests(() => {});
    const spent = api.addon(limit({ rate: { limit: 1, per: 60_000 } }));
    await spent.get('/200').text();
    const silent = api.addon(limit({ limiter: { consume: () => new Promise(() => {}) }, limiterTimeout: 60_000 }));
    const names = await Promise.all([paused, spent, silent, api.addon(delay(60_000))].map(giveUp));

    const controller = new AbortController();
    const refresh = async () => {
      controller.abort('gone');
      await sleep(10);
      throw new Error('Nobody is waiting');
    };
    names.push(await api.addon(bearer({ token: () => null, refresh })).signal(controller.signal).get('/401').catch(String));
    print(names);
  `);
  expect(names).toEqual([...times(4, () => 'TimeoutError'), 'gone']);
});

test.each(['limit({ concurrency: 1 })', 'dedupe()', 'breaker()'])(
  'a body that is cut off leaves no timer once its call has failed, with %s',
  async (addon) => {
    const server = await serve(cut());
    const outcome = await printedBy(`
      import { breaker, dedupe, limit } from 'hawser/addons';
      const api = client('${server.url}').addon(${addon});
      const name = await api.get().text().catch((error) => error.name);
      print([name, process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout')]);
    `);
    expect(outcome).toEqual(['NetworkError', []]);
  },
);
