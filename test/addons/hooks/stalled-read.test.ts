import { expect } from '@jest/globals';
import { fullTest } from '../../support/build.js';
import { printedBy } from '../../support/child.js';
import { serve, stallBody } from '../../support/server.js';

fullTest('a timeout while a callback reads the body leaves no rejection unhandled', async () => {
  const { url } = await serve(stallBody('{', 503));
  const names = await printedBy(`
    import { bearer, hooks, retry } from 'hawser/addons';
    const read = ({ response }) => response.json().catch(() => false);
    const addons = [
      hooks({ afterResponse: read }),
      retry({ shouldRetry: read }),
      retry({ shouldRetry: read, attemptTimeout: 250 }),
      bearer({ token: () => 'a', refresh: () => 'b', shouldRefresh: read }),
    ];
    const calls = addons.map((addon) => client('${url}').timeout(300).addon(addon).get().json());
    print(await Promise.all(calls.map((call) => call.catch((error) => error.name))));
    await sleep(20);
  `);
  expect(names).toEqual(Array(4).fill(expect.stringMatching(/^(Timeout|HTTP)Error$/)));
});
