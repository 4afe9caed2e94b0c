import assert from 'node:assert/strict';
import { test } from 'node:test';
import { installed, node, openChromium, outputOf, runIn, start } from './apps.mjs';
import { startUpstream } from './upstream.mjs';

const RESULTS = [{ nth: 1 }, '{"nth":1}', { nth: 1 }, '', 404, ['1', '2'], 4, { nth: 1 }];

test('SvelteKit', async (context) => {
  const upstream = await startUpstream();
  context.after(upstream.close);
  await runIn('sveltekit', [installed('vite/bin/vite.js'), 'build']);
  const app = await start('sveltekit', () => [node(), 'build/index.js'], { API_URL: upstream.url });
  context.after(app.stop);
  const browser = await openChromium(context);

  await context.test('a universal load runs on the server, on a relative base', async () => {
    const output = await outputOf(`${app.url}/cases?key=server`);
    assert.equal(
      output,
      JSON.stringify({ isInBrowser: false, plain: RESULTS, stacked: RESULTS }),
      app.output(),
    );
    assert.equal(upstream.count('/flaky/load'), 3);
  });

  await context.test('the browser hydrates without a request', async () => {
    const page = await browser.newPage();
    const fetched = [];
    page.on('request', (request) => request.url().includes('/api/') && fetched.push(request.url()));
    page.on('pageerror', (error) => fetched.push(error.message));
    await page.goto(`${app.url}/cases?key=browser`);
    await page.waitForFunction(`!document.body.innerText.includes('"isInBrowser":false')`);
    const results = await page.evaluate('document.body.innerText');
    assert.equal(results, JSON.stringify({ isInBrowser: true, plain: RESULTS, stacked: RESULTS }));
    assert.deepEqual(fetched, []);
  });

  await context.test('a redirect() from handleFetch passes', async () => {
    assert.equal(await outputOf(`${app.url}/cases?members`), '303 /login');
  });

  await context.test('a key does not follow a redirect to another origin', async () => {
    await outputOf(`${app.url}/cases?key=server&away`);
    const [{ headers }] = upstream.requests.filter(({ path }) => path === '/count/away');
    assert.equal(headers['x-api-key'], undefined);
  });

  await context.test("the manual's pages", async () => {
    const cookies = [
      'refresh=refresh-ada; access=old',
      'refresh=refresh-bo',
      '',
      'refresh=revoked',
    ];
    assert.deepEqual(
      await Promise.all(cookies.map((cookie) => outputOf(`${app.url}/me`, cookie))),
      ['ada', 'bo', '303 /login', '303 /login'],
    );
    assert.deepEqual(
      [await outputOf(`${app.url}/ships/1`), await outputOf(`${app.url}/ships/2`)],
      ['Skíðblaðnir', '404'],
    );
  });
});
