import { expect, test } from '@jest/globals';
import { retry } from 'hawser/addons';
import { client } from '../../support/client.js';
import { cut, reply, sequence, serve, stallBody } from '../../support/server.js';

test.each([
  ['cut', cut('n', 404)],
  ['stalled', stallBody('n', 404)],
])('the %s body of an accepted 404 is retried', async (_, faulty) => {
  const { url } = await serve(sequence(faulty, reply('none', 404)));
  const api = client(url)
    .acceptStatus((status) => status < 500)
    .addon(retry({ attemptTimeout: 500, delay: () => 0 }));
  expect(await api.get().text()).toBe('none');
});
