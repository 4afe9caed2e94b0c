import { expect, test } from '@jest/globals';
import { withLogin } from '../support/build.js';
import { printedBy, runChild } from '../support/child.js';
import { json, reply, reset, serve, status } from '../support/server.js';

test('a failure is one unhandled rejection if nobody handles it, and else none', async () => {
  const server = await serve(status(404));
  const cases = {
    'api.get()': 1,
    'api.get().json()': 1,
    'api.get().forbidden(() => 0)': 1,
    'api.get().then(() => 0)': 1,
    'api.get().finally(() => 0)': 1,
    'api.get().notFound((error) => { throw error; })': 1,
    'api.signal(AbortSignal.abort()).get()': 1,
    'api.get().notFound(() => 0)': 0,
    'api.notFound(() => 0).get().json()': 0,
    'api.get().catch(() => 0)': 0,
    'api.get().json().catch(() => 0)': 0,
    'Promise.allSettled([api.get(), api.get().text()])': 0,
    'api.timeout(1).get().json().catch(() => 0)': 0,
    '(async () => { try { await api.signal(AbortSignal.abort()).get(); } catch {} })()': 0,
    'Promise.allSettled([api.signal(AbortSignal.abort()).get()])': 0,
  };
  expect(
    await printedBy(`
    let count, ended;
    process.on('unhandledRejection', () => count++);
    const api = client('${server.url}').addon({ onOutcome: () => ended() });
    const counts = {};
    for (const [name, act] of [${Object.keys(cases).map((code) => `[${JSON.stringify(code)}, () => ${code}]`)}]) {
      count = 0;
      await new Promise((resolve) => { ended = resolve; act(); });
      await sleep(30);
      counts[name] = count;
    }
    print(counts);
  `),
  ).toEqual(cases);
});

test.each([
  ['HTTPError', json('SECRET', 500)],
  ['NetworkError', reset()],
  ['ParseError', reply('SECRET')],
])(
  'an uncaught %s ends the process, and prints its caller but no secret',
  async (name, handler) => {
    const server = await serve(handler);
    const { code, stderr } = await runChild(`
    const api = client('${withLogin(server.url, 'me:SECRET')}/path?key=SECRET').headers({ key: 'SECRET' });
    async function loadTheUser() { return await api.get().json(); }
    await loadTheUser();
  `);
    expect(code).toBe(1);
    expect(stderr).toContain(`${name}: GET ${server.url}/path`);
    expect(stderr).toContain('loadTheUser');
    expect(stderr).not.toContain('SECRET');
  },
);
