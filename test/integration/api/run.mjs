// Fails when the built package and public-api.md differ. With --write, it updates the file.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { report } from './report.mjs';

const filepath = fileURLToPath(new URL('public-api.md', import.meta.url));
const current = await format(report, { ...(await resolveConfig(filepath)), filepath });

if (process.argv.includes('--write')) {
  writeFileSync(filepath, current);
} else if (readFileSync(filepath, 'utf8') === current) {
  console.log('The public API matches its report.');
} else {
  spawnSync('git', ['--no-pager', 'diff', '--no-index', '--', filepath, '-'], {
    input: current,
    stdio: ['pipe', 'inherit', 'inherit'],
  });
  console.error(
    'The public API has changed. If that is meant, run: npm run test:integration -- api --write',
  );
  process.exitCode = 1;
}
