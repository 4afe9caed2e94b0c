import { expect, test } from '@jest/globals';
import { printedBy } from '../support/child.js';
import { serve, stallBody } from '../support/server.js';

test.each([
  ['response', 'response'],
  ['reader alone', 'response.body.getReader()'],
])('the signal still cancels after a collection, when the %s is kept', async (_, kept) => {
  const server = await serve(stallBody());
  expect(
    await printedBy(`
    const controller = new AbortController();
    const kept = await client('${server.url}').signal(controller.signal).get().then((response) => ${kept});
    for (let round = 0; round < 5; round++) await collect();
    const reader = kept.body?.getReader() ?? kept;
    await reader.read();
    controller.abort(new Error('stop'));
    print(await reader.read().catch((error) => error.message));
  `),
  ).toBe('stop');
});

test('the listener goes when raw responses are collected', async () => {
  const server = await serve();
  expect(
    await printedBy(`
    import { getEventListeners } from 'node:events';
    const { signal } = new AbortController();
    const count = () => getEventListeners(signal, 'abort').length;
    const api = client('${server.url}').signal(signal);
    await api.get().then((response) => response.text());
    await api.get().then((response) => response.status);
    for (let round = 0; round < 100 && count(); round++) await collect();
    print([count(), signal.aborted]);
  `),
  ).toEqual([0, false]);
});
