// Puts the packed package among the apps' dependencies.
import { mkdirSync, rmSync } from 'node:fs';
import { pack } from '../package/pack.mjs';
import { run } from '../package/run.mjs';
import { installed } from './apps.mjs';

const folder = installed('hawser');
rmSync(folder, { recursive: true, force: true });
mkdirSync(folder);
run(folder, 'tar', '-xzf', pack().tarball, '--strip-components=1');
