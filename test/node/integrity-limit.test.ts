import { expect, test } from '@jest/globals';
import { client } from '../support/client.js';
import { endless, rejection, serve } from '../support/server.js';

test('an endless body is not held without end for its integrity check', async () => {
  const { url } = await serve(endless());
  const error = await rejection(client(url).options({ integrity: 'sha256-AAAA' }).get());
  expect(error.code).toBe('INTEGRITY_TOO_LARGE');
});
