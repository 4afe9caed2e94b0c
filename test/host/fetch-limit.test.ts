import { expect, test } from '@jest/globals';
import { printedBy } from '../support/child.js';
import { serve, stall, stallBody } from '../support/server.js';

test("when fetch's own limit ends a call, the error says so", async () => {
  const [silent, stalling] = [await serve(stall()), await serve(stallBody())];
  const messages = await printedBy(`
    import { hawser } from 'hawser';
    import { events, lines } from 'hawser/addons';
    import { Agent } from 'undici';
    const dispatcher = new Agent({ headersTimeout: 500, bodyTimeout: 500 });
    const api = hawser().options({ dispatcher }).addon(events(), lines()).timeout(600_000);
    const calls = [api.get('${silent.url}'), api.get('${stalling.url}').lines().next()];
    print(await Promise.all(calls.map((call) => call.catch((error) => error.message))));
  `);
  expect(messages).toEqual(Array(2).fill(expect.stringMatching(/300 s.*nodeTransport\(\)/)));
});
