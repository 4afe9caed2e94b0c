import { setTimeout as sleep } from 'node:timers/promises';
import { expect, jest, test } from '@jest/globals';
import { retry, timing } from 'hawser/addons';
import { client } from '../support/client.js';
import { rejection, reset, sequence, serve, stall, status } from '../support/server.js';

async function timed(handler) {
  const reports = [];
  const { url } = await serve(handler);
  return { api: client(url).addon(timing((report) => reports.push(report))), reports };
}

test('one report has each attempt, and a duration that includes the waits', async () => {
  const { api, reports } = await timed(
    sequence(
      status(503, { 'server-timing': 'queue' }),
      reset(),
      status(200, { 'server-timing': 'db' }),
    ),
  );
  await api.addon(retry({ delay: () => 30, jitter: false })).get();
  expect(reports).toMatchObject([
    {
      failed: false,
      serverTiming: [{ name: 'db' }],
      attempts: [
        { status: 503, serverTiming: [{ name: 'queue' }] },
        { error: { name: 'NetworkError' }, serverTiming: [] },
        { status: 200 },
      ],
    },
  ]);
  const [{ attempts, duration }] = reports;
  for (const attempt of attempts) expect(attempt.duration).toBeGreaterThan(0);
  expect(duration - attempts.reduce((sum, one) => sum + one.duration, 0)).toBeGreaterThan(40);
});

test('the call lasts until a buffering reader has the body', async () => {
  let endedAt;
  const { api, reports } = await timed(async (_, response) => {
    response.write('a');
    await sleep(30);
    endedAt = performance.now();
    response.end();
  });
  const text = api.get().text();
  const startedBy = performance.now();
  await text;
  expect(reports[0].duration).toBeGreaterThanOrEqual(endedAt - startedBy);
});

test('an attempt that a timeout cuts short is reported, even if it never ends', async () => {
  const { api, reports } = await timed(stall());
  for (const stalled of [api, api.use(() => new Promise(() => {}), 'network')]) {
    const error = await rejection(stalled.timeout(20).get());
    expect(reports.splice(0)).toMatchObject([{ failed: true, error, attempts: [{ error }] }]);
  }
});

test('a call that middleware answers has no attempts', async () => {
  const { api, reports } = await timed(status(200));
  await api.use(async () => new Response()).get();
  expect(reports).toMatchObject([{ attempts: [], serverTiming: [] }]);
});

test.each([
  [
    'db;dur=53.2, hit',
    [
      ['db', 53.2, ''],
      ['hit', 0, ''],
    ],
  ],
  [
    ['a;dur=1', 'a;dur=2'],
    [
      ['a', 1, ''],
      ['a', 2, ''],
    ],
  ],
  ['a;desc="x, y; \\"z\\"=1";dur="2"', [['a', 2, 'x, y; "z"=1']]],
  ['a ; DUR = 1 ; dur=2; other=3; Desc=word', [['a', 1, 'word']]],
  [
    'a;dur=soon;desc, b;dur=Infinity',
    [
      ['a', 0, ''],
      ['b', 0, ''],
    ],
  ],
  [',;, ;dur=1, "a", b', [['b', 0, '']]],
])('Server-Timing: %j', async (header, metrics) => {
  const { api, reports } = await timed(status(200, { 'server-timing': header }));
  await api.get();
  expect(reports[0].serverTiming).toEqual(
    metrics.map(([name, duration, description]) => ({ name, duration, description })),
  );
});

test('concurrent calls keep their attempts apart', async () => {
  const { api, reports } = await timed(status(200));
  await Promise.all([api.get(), api.get()]);
  expect(reports.map(({ attempts }) => attempts.length)).toEqual([1, 1]);
});

test('timings add up, and one that throws spoils nothing', async () => {
  const reported = jest.spyOn(console, 'error').mockImplementation(() => {});
  const fault = new Error('No metrics');
  const { api, reports } = await timed(status(204));
  const response = await api
    .addon(
      timing(() => {
        throw fault;
      }),
    )
    .get();
  expect([response.status, reports.length, reported.mock.calls]).toEqual([204, 1, [[fault]]]);
  reported.mockRestore();
});

test('anything but a function is refused', () => {
  expect(() => timing({})).toThrow(TypeError);
});
