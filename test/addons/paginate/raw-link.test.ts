import { expect, test } from '@jest/globals';
import { paginate } from 'hawser/addons';
import { client } from '../../support/client.js';
import { sequence, serve, json } from '../../support/server.js';

test('raw UTF-8 in a link keeps its bytes', async () => {
  const link = Buffer.from('</p?q=é>; rel=next').toString('latin1');
  const first = (_, response) => response.writeHead(200, { link }).end(Buffer.from('[1]'));
  const { url, requests } = await serve(sequence(first, json([2])));
  for await (const item of client(url).addon(paginate()).paginate())
    expect(item).toBe(requests.length);
  expect(requests[1].url).toBe('/p?q=%C3%A9');
});
