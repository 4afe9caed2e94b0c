import { expect, test } from '@jest/globals';
import { isPaginationError, paginate } from 'hawser/addons';
import { client } from '../../support/client.js';
import { rejection, sequence, serve, json } from '../../support/server.js';

test('raw UTF-8 in a link keeps its bytes', async () => {
  const link = Buffer.from('</p?q=é>; rel=next').toString('latin1');
  const first = (_, response) => response.writeHead(200, { link }).end(Buffer.from('[1]'));
  const { url, requests } = await serve(sequence(first, json([2])));
  for await (const item of client(url).addon(paginate()).paginate())
    expect(item).toBe(requests.length);
  expect(requests[1].url).toBe('/p?q=%C3%A9');
});

test('a link that is no URL is a PaginationError', async () => {
  const { url } = await serve(json([], 200, { link: '<http://[>; rel=next' }));
  const error = await rejection(client(url).addon(paginate()).paginate().next());
  expect([isPaginationError(error), isPaginationError(new Error())]).toEqual([true, false]);
});
