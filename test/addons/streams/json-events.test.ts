import { expect, test } from '@jest/globals';
import { events, lines } from 'hawser/addons';
import { z } from 'zod';
import { client } from '../../support/client.js';
import { rejection, reply, serve, stallBody, until } from '../../support/server.js';
import { all } from './reading.js';

const TYPE = { 'content-type': 'text/event-stream' };

test.each([
  [
    "OpenAI's",
    'data: {"n":1}\n\n: keep-alive\n\ndata:\n\ndata: {"n":2}\n\ndata: [DONE]\n\ndata: after\n\n',
    'message message',
  ],
  [
    "Anthropic's",
    'event: message_start\ndata: {"n":1}\n\nevent: ping\ndata: {"n": 2}   \n\n',
    'message_start ping',
  ],
  ["Gemini's", 'data: {"n":1}\r\n\r\ndata: {"n":\r\ndata: 2}\r\n\r\n', 'message message'],
])('%s framing', async (_, text, names) => {
  const { url } = await serve(reply(text, 200, TYPE));
  const items = await all(
    client(url)
      .addon(events(), lines())
      .post({})
      .jsonEvents(z.object({ n: z.number() })),
  );
  expect(items).toEqual(
    names.split(' ').map((event, index) => ({ event, data: { n: index + 1 }, id: undefined })),
  );
});

test('[DONE] closes the connection, and does not reconnect', async () => {
  const { url, requests } = await serve(stallBody('id: 7\ndata: 1\n\ndata: [DONE]\n\n', 200, TYPE));
  const items = await all(
    client(url)
      .addon(events())
      .get()
      .jsonEvents({ reconnect: { delay: 0 } }),
  );
  await until(() => requests[0].closed);
  expect([items, requests.length]).toEqual([[{ event: 'message', data: 1, id: '7' }], 1]);
});

test('bad JSON is a ParseError with the text, and a wrong shape a SchemaError', async () => {
  const api = client((await serve(reply('data: 1\n\ndata: {oops\n\n', 200, TYPE))).url).addon(
    events(),
  );
  expect(await rejection(all(api.get().jsonEvents()))).toMatchObject({
    name: 'ParseError',
    text: '{oops',
  });
  expect(
    await all(
      api
        .get()
        .catcher('SchemaError', ({ data }) => [data])
        .jsonEvents(z.string()),
    ),
  ).toEqual([1]);
});
