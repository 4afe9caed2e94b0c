import { expect } from '@jest/globals';
import { openapi } from 'hawser/addons';
import { fullTest } from '../support/build.js';
import { client } from '../support/client.js';
import { json, serve } from '../support/server.js';

fullTest('is the ordinary client, made from a URL or given', async () => {
  const server = await serve(json({ message: 'Gone' }, 404));
  const given = client(server.url);
  expect(openapi(given)).toBe(given);
  expect(openapi().toUrl()).toBe('');
  expect(openapi(new URL(server.url)).toUrl()).toBe(`${server.url}/`);
  expect(() => openapi(null)).toThrow('a string or a URL');

  const result = await openapi(server.url)
    .url('/pets/{id}', { id: 'a/b' })
    .query({ tag: ['x', 'y'] })
    .get()
    .notFound((error) => error.data.message)
    .json();
  expect(result).toBe('Gone');
  expect(server.requests[0].url).toBe('/pets/a%2Fb?tag=x&tag=y');
});
