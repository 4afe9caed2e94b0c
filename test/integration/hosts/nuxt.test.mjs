import assert from 'node:assert/strict';
import { test } from 'node:test';
import { installed, node, openChromium, outputOf, runIn, start } from './apps.mjs';
import { startUpstream } from './upstream.mjs';

test('Nuxt', async (context) => {
  const upstream = await startUpstream();
  context.after(upstream.close);
  await runIn('nuxt', [installed('nuxt/bin/nuxt.mjs'), 'build']);
  const app = await start('nuxt', () => [node(), '.output/server/index.mjs'], {
    API_URL: upstream.url,
  });
  context.after(app.stop);
  const browser = await openChromium(context);

  await context.test(
    'a page renders on the server, hydrates, and calls from the browser',
    async () => {
      const page = await browser.newPage();
      await page.goto(`${app.url}/cases`);
      await page.waitForFunction(`!document.body.innerText.includes('null')`);
      const expected = [{ nth: 3 }, { name: 'ada' }, { name: 'Skíðblaðnir' }];
      assert.equal(
        await page.evaluate('document.body.innerText'),
        JSON.stringify(expected),
        app.output(),
      );
      assert.equal(upstream.count('/flaky/page'), 3);
    },
  );

  await context.test("the manual's pages", async () => {
    const cookies = [
      'refresh=refresh-ada; access=old',
      'refresh=refresh-bo',
      '',
      'refresh=revoked',
    ];
    assert.deepEqual(
      await Promise.all(cookies.map((cookie) => outputOf(`${app.url}/me`, cookie))),
      ['ada', 'bo', 'Signed out', 'Signed out'],
    );
    assert.deepEqual(
      [await outputOf(`${app.url}/ships/1`), await outputOf(`${app.url}/ships/2`)],
      ['Skíðblaðnir', '404'],
    );
  });
});
