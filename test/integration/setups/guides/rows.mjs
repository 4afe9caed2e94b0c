// Runs each row of a moving guide beside the real peer.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readPage } from '../../docs/pages.mjs';
import { inTurn, serve } from '../../docs/serve.mjs';

export * from '../../../../dist/node/addons/index.js';
export * from '../../../../dist/node/addons/node/index.js';
export * from '../../../../dist/node/src/index.js';

export const OK = { json: { id: 1 } };
export const SILENCE = () => {};
export const CUT = (response) =>
  response.writeHead(200, { 'content-length': 99 }).write('{', () => response.socket.end());
/** Takes 600 ms over its body, and is never quiet for long. */
export function DRIP(response) {
  const timer = setInterval(() => response.write(' '), 20);
  setTimeout(() => (clearInterval(timer), response.end('1')), 600);
}

/** What a promise gives, or the name of what it rejects with. */
export const settled = (promise) => Promise.resolve(promise).catch((error) => error.name);
export const caught = (promise) =>
  Promise.resolve(promise).then(
    () => assert.fail('It resolved'),
    (error) => error,
  );
export const aborted = () => AbortSignal.abort(new RangeError('Left'));

/** Gives a client's result, and what the server got: `line` is the last request's method and URL, decoded. */
async function observe(context, act, replies) {
  const { url, requests } = await serve(context, (request, count, response) => {
    const reply = inTurn(...replies)(request, count);
    return typeof reply === 'function' ? void reply(response) : reply;
  });
  const startedAt = performance.now();
  const result = await settled((async () => act(url))());
  const last = requests.at(-1);
  const line = last && `${last.method} ${decodeURIComponent(last.url)}`;
  const ms = performance.now() - startedAt;
  return {
    result,
    line,
    ms,
    body: last && String(last.body),
    headers: last?.headers,
    count: requests.length,
    requests,
  };
}

/**
 * Both clients run against these replies, and `look` must give these two values.
 * @param look The name of what is observed, or a function of all of it.
 */
export const differ =
  (peer, ours, look, expected, replies = [OK]) =>
  async (context) => {
    const seen = [await observe(context, peer, replies), await observe(context, ours, replies)];
    assert.deepEqual(
      seen.map((all) => (typeof look === 'string' ? all[look] : look(all))),
      expected,
    );
  };

export const agree = (peer, ours, look, expected, replies) =>
  differ(peer, ours, look, [expected, expected], replies);

/** @param checks One check or several for each row of the page's tables, by its first cell. */
export function runRows(page, checks) {
  const lines = readPage(page).prose.split('\n');
  const rows = lines.filter(
    (line, index) =>
      line.startsWith('|') && ![line, lines[index + 1]].some((one) => one.startsWith('| --')),
  );
  const names = rows.map((row) => row.split(' | ')[0].slice(1).trim().replaceAll('`', ''));
  test(`${page} has a check for each row, and a row for each check`, () =>
    assert.deepEqual(Object.keys(checks), names));
  for (const [name, own] of Object.entries(checks)) {
    test(`${page}: ${name}`, async (context) => {
      for (const check of [own].flat()) await check(context);
    });
  }
}
