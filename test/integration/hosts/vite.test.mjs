/* global addons, hawser, manual */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { transformSync } from 'esbuild';
import { filesOf } from '../docs/load.mjs';
import { temporaryFolder } from '../package/run.mjs';
import { installed, node, openChromium, runIn, start } from './apps.mjs';
import { startUpstream } from './upstream.mjs';

const vite = installed('vite/bin/vite.js');

test('a Vite app in Chromium', async (context) => {
  const upstream = await startUpstream();
  context.after(upstream.close);
  await runIn('vite', [vite, 'build']);
  const command = (port) => [node(), vite, 'preview', '--host', '127.0.0.1', '--port', port];
  const app = await start('vite', command, { API_URL: upstream.url });
  context.after(app.stop);
  const browser = await openChromium(context);
  async function open(url = app.url) {
    const page = await browser.newPage();
    await page.goto(url);
    await page.waitForFunction('globalThis.manual');
    return page;
  }

  await context.test(`a page's own login does not replace the token`, async () => {
    const page = await open(app.url.replace('//', '//user:password@'));
    const me = await page.evaluate(() =>
      hawser('/api')
        .addon(addons.bearer({ token: 'access-ada' }))
        .get('/me')
        .json(),
    );
    assert.deepEqual(me, { name: 'ada' });
  });

  await context.test('two tabs renew a session in an httpOnly cookie once', async () => {
    const tabs = [await open(), await open()];
    const order = (tab) =>
      tab.evaluate(() => {
        const base = hawser('/api');
        const refresh = () =>
          base
            .get('/renew?wait=300')
            .unauthorized(() => null)
            .then(Boolean);
        const api = base.addon(addons.session({ refresh })).url('/mine');
        return Promise.all(['a', 'b'].map((cargo) => api.post(cargo).json()));
      });
    for (const results of await Promise.all(tabs.map(order)))
      assert.deepEqual(results, [{ body: 'a' }, { body: 'b' }]);
    assert.equal(upstream.count('/renew'), 1);
  });

  await context.test(
    'a sign-out in one tab keeps the cookie from the retry of another',
    async () => {
      const tabs = [await open(), await open()];
      const refusal = tabs[0].evaluate(() =>
        hawser('/api')
          .addon(addons.session({ refresh: () => false }))
          .addon(addons.retry({ delay: () => 1000, jitter: false, limit: 1 }))
          .get('/flaky/session')
          .catch(({ status }) => status),
      );
      while (!upstream.count('/flaky/session')) await sleep(10);
      await tabs[1].evaluate(() => addons.forgetTokens(addons.session({ refresh: () => false })));
      assert.equal(await refusal, 503);
      const sent = upstream.requests.filter(({ path }) => path === '/flaky/session');
      assert.deepEqual(
        sent.map(({ headers }) => headers.cookie),
        ['id=new', undefined],
      );
    },
  );

  await context.test(
    'two tabs spend a single-use refresh token once, and then sign out',
    async () => {
      const tabs = [await open(), await open()];
      const whoAmI = (tab) =>
        tab.evaluate(() => {
          const base = hawser('/api');
          globalThis.auth ??= addons.bearer({
            token: () => localStorage.getItem('token') ?? 'expired',
            async refresh() {
              const answer = await base
                .get('/once?wait=300')
                .unauthorized(() => null)
                .json();
              if (answer) localStorage.setItem('token', answer.accessToken);
              return answer && answer.accessToken;
            },
          });
          return base
            .addon(globalThis.auth)
            .get('/me')
            .unauthorized(() => 'signed out')
            .json();
        });
      assert.deepEqual(await Promise.all(tabs.map(whoAmI)), [{ name: 'ada' }, { name: 'ada' }]);
      assert.equal(upstream.count('/once'), 1);
      await tabs[0].evaluate(() => (localStorage.clear(), addons.forgetTokens(globalThis.auth)));
      assert.equal(await whoAmI(tabs[0]), 'signed out');
    },
  );

  await context.test('a download and a streamed answer', async () => {
    const results = await (
      await open()
    ).evaluate(async () => {
      const api = hawser('/api').addon(addons.files(), addons.events());
      const items = [(await api.get('/report').file()).name];
      for await (const { data } of api.post({}, '/chat').jsonEvents()) items.push(data);
      return items;
    });
    assert.deepEqual(results, ['sjø.json', 'á']);
  });

  await context.test('cache() sets off no preflight', async () => {
    const answers = await (
      await open()
    ).evaluate(async (url) => {
      const api = hawser(url).addon(addons.cache());
      return [await api.get('/stale').json(), await api.get('/stale').json()];
    }, upstream.url);
    assert.deepEqual(answers, [{ nth: 1 }, { nth: 2 }]);
  });

  await context.test("the manual's way to save a file", async () => {
    const source = Object.fromEntries(filesOf('docs/files.md'))['save-in-browser.ts'];
    const page = await open();
    await page.addScriptTag({
      content: transformSync(source, { loader: 'ts', format: 'iife', globalName: 'recipe' }).code,
    });
    const downloadPath = temporaryFolder();
    const session = await browser.target().createCDPSession();
    await session.send('Browser.setDownloadBehavior', {
      behavior: 'allow',
      downloadPath,
      eventsEnabled: true,
    });
    const saved = new Promise((resolve) =>
      session.on(
        'Browser.downloadProgress',
        ({ state }) => state === 'inProgress' || resolve(state),
      ),
    );
    const begun = new Promise((resolve) => session.once('Browser.downloadWillBegin', resolve));
    await page.evaluate(async () => {
      const api = hawser('/api').addon(addons.files());
      globalThis.recipe.save(await api.get('/report').file());
    });
    assert.deepEqual([(await begun).suggestedFilename, await saved], ['sjø.json', 'completed']);
  });

  await context.test("the manual's client", async () => {
    const answers = await (
      await open()
    ).evaluate(async () => {
      localStorage.setItem('refresh', 'refresh-bo');
      return [
        await manual.api.get('/me').json(),
        await manual.findShip(1),
        await manual.findShip(2),
      ];
    });
    assert.deepEqual(answers, [{ name: 'bo' }, { name: 'Skíðblaðnir' }, null]);
  });
});
