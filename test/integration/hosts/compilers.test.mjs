import assert from 'node:assert/strict';
import { test } from 'node:test';
import { installed, runIn } from './apps.mjs';

const FLAGS =
  '--noEmit --strict --exactOptionalPropertyTypes --target es2022 --module nodenext --types node';

for (const compiler of ['typescript-oldest', 'typescript', 'typescript-newest']) {
  for (const lib of ['es2022', 'es2022,dom']) {
    test(`the declarations compile by ${compiler}, with the libraries ${lib}`, async () => {
      // From TypeScript 6 on, a tsconfig.json further up is an error beside a file's name.
      const own = compiler === 'typescript-oldest' ? [] : ['--ignoreConfig'];
      const args = [
        installed(`${compiler}/bin/tsc`),
        ...FLAGS.split(' '),
        ...own,
        '--lib',
        lib,
        'program.ts',
      ];
      assert.equal(await runIn('compilers', args), '');
    });
  }
}
