import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';

test('random stacks of addons keep the seven rules', async () => {
  const script = fileURLToPath(new URL('integration/model/run.mjs', import.meta.url));
  const output = await new Promise((resolve) =>
    execFile(process.execPath, [script, '--draws', '150'], (_, stdout, stderr) =>
      resolve(stdout + stderr),
    ),
  );
  expect(output).toMatch(/^150 draws, \d+ calls, of which [1-9]\d+ succeeded\n0 breaches\n$/);
}, 90_000);
