import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { startHarbour } from '../../../examples/harbour-server.mjs';
import { root } from '../package/run.mjs';

const folder = join(root, 'examples');
const runExample = (...args) =>
  promisify(execFile)(process.execPath, args, { cwd: folder, timeout: 60_000 });

const EXPECTED = {
  'download.mjs': /Received 1000000 bytes/,
  'start.mjs': /5\. Retry/,
  'streaming-chat.mjs': /holds a ship to the quay/,
  'tour.mjs': /no such ship[^]*-> 503[^]*"state":"rising"/,
};
const NOT_RUN_ALONE = ['fetch-json.mjs', 'harbour-server.mjs'];

// A new example runs without being listed. One with a folder of its own has its own command.
for (const name of readdirSync(folder)) {
  if (!name.endsWith('.mjs') || NOT_RUN_ALONE.includes(name)) continue;
  test(`examples/${name} runs to its end`, async () => {
    assert.match((await runExample(name)).stdout, EXPECTED[name] ?? /\S/);
  });
}

test('examples/fetch-json.mjs prints JSON, and says what went wrong', async (context) => {
  const { url, close } = await startHarbour();
  context.after(close);
  const fetchJson = (target) => runExample('fetch-json.mjs', target);
  assert.equal(JSON.parse((await fetchJson(`${url}/ships/1`)).stdout).name, 'Aurora');
  await assert.rejects(fetchJson(`${url}/ships/99`), { code: 1, stderr: /HTTPError.*404/ });
  await assert.rejects(fetchJson('ships'), { code: 2, stderr: /Usage/ });
});
