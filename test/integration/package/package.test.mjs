import assert from 'node:assert/strict';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { before, describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { addons, entryPoints } from '../../../scripts/entry-points.mjs';
import { importsOnOffer } from './auto-import.mjs';
import { pack } from './pack.mjs';
import { root, run, runTool, temporaryFolder } from './run.mjs';

const specifiers = entryPoints.map(({ specifier }) => specifier);
const TELEMETRY = 'hawser/addons/telemetry';
const withoutTelemetry = specifiers.filter((specifier) => specifier !== TELEMETRY);
const scratch = temporaryFolder();
const { repository, tarball } = pack();

describe('the tarball', () => {
  test('is clean under publint', () => {
    runTool(scratch, 'publint', 'run', tarball, '--strict');
  });

  test('is clean under arethetypeswrong, at every entry point', () => {
    const subpaths = specifiers.map((specifier) => specifier.replace('hawser', '.'));
    runTool(scratch, 'attw', tarball, '--no-definitely-typed', '--entrypoints', ...subpaths);
  });
});

const sources = {
  'npm pack': () => tarball,
  'a git URL': () => `git+${pathToFileURL(repository)}`,
};

for (const [label, source] of Object.entries(sources)) {
  describe(`installed from ${label}`, () => {
    const project = temporaryFolder();
    const runFixture = (file, ...args) => JSON.parse(run(project, process.execPath, file, ...args));

    /** Runs `work` while an optional peer, which npm must have left out, is there. */
    function withPeer(name, work) {
      const link = join(project, 'node_modules', name);
      assert.ok(!existsSync(link));
      mkdirSync(dirname(link), { recursive: true });
      symlinkSync(join(root, 'node_modules', name), link, 'junction');
      try {
        return work();
      } finally {
        unlinkSync(link);
      }
    }

    function compile(name, lines) {
      const files = [`${name}.mts`, `${name}.cts`];
      for (const file of files) writeFileSync(join(project, file), lines.join('\n'));
      const flags = '--strict --declaration --module nodenext --target es2022 --outDir out';
      runTool(project, 'tsc', ...flags.split(' '), ...files);
    }

    before(() => {
      cpSync(new URL('consumer', import.meta.url), project, { recursive: true });
      writeFileSync(join(project, 'package.json'), '{ "private": true }');
      run(project, 'npm', 'install', '--prefer-offline', source());
    });

    test('ships the builds and the docs', () => {
      const shipped = readdirSync(join(project, 'node_modules/hawser'));
      const expected = [
        'CHANGELOG.md',
        'CONTRIBUTING.md',
        'LICENSE',
        'dist',
        'docs',
        'package.json',
      ];
      assert.deepEqual(shipped.filter((name) => name !== 'README.md').sort(), expected);
    });

    test('unpacks to under 2.5 MB', () => {
      const folder = join(project, 'node_modules/hawser');
      const stats = readdirSync(folder, { recursive: true }).map((name) =>
        statSync(join(folder, name)),
      );
      const size = stats.reduce((sum, stat) => sum + (stat.isFile() ? stat.size : 0), 0);
      assert.ok(size < 2_500_000, `${size} bytes`);
    });

    test('a stack names the function that threw, and the declarations have their docs', () => {
      const script =
        "try { require('hawser').hawser().timeout(0) } catch ({ stack }) { console.log(stack) }";
      assert.match(
        run(project, process.execPath, '-e', script),
        /at BaseClient\.timeout .*src.client\.js:\d+/,
      );
      const types = readFileSync(
        join(project, 'node_modules/hawser/dist/esm/src/client.d.ts'),
        'utf8',
      );
      assert.match(types, /@example api\.url/);
    });

    test('each link in its docs is there', () => {
      const folder = join(project, 'node_modules/hawser');
      const files = readdirSync(folder, { recursive: true }).filter(
        (name) => !name.startsWith('node_modules'),
      );
      const targetsIn = (name, text = readFileSync(join(folder, name), 'utf8')) =>
        [...text.matchAll(/\]\((?!http)([^)#]+)/g)].map((link) => link[1]);
      const linking = files.filter((name) => name.endsWith('.md'));
      assert.ok(linking.length > 40);
      const missing = linking.flatMap((name) =>
        targetsIn(name).map((target) => join(name, '..', target)),
      );
      assert.deepEqual(
        missing.filter((target) => !files.includes(target)),
        [],
      );
    });

    test('every entry point has the same named exports by import and by require', () => {
      const exported = withPeer('@opentelemetry/api', () =>
        runFixture('list-exports.mjs', ...specifiers),
      );
      for (const specifier of specifiers) {
        const { imported, required } = exported[specifier];
        assert.deepEqual(required, imported, specifier);
        assert.ok(imported.length > 0 && !imported.includes('default'), specifier);
      }
      for (const { name, specifier } of addons) {
        assert.ok(exported[specifier].imported.includes(name), `${specifier} exports ${name}`);
      }
    });

    test("each build talks to a server, and its guards know the other's errors", () => {
      const expected = {
        hookRuns: 1,
        body: { ok: true },
        guards: {
          HTTPError: ['isHTTPError', 'isHawserError'],
          NetworkError: ['isHawserError', 'isNetworkError'],
          ParseError: ['isHawserError', 'isParseError'],
          SchemaError: ['isHawserError', 'isSchemaError'],
          TimeoutError: ['isHawserError', 'isTimeoutError'],
          TooLargeError: ['isHawserError', 'isTooLargeError'],
        },
      };
      assert.deepEqual(runFixture('cross-builds.mjs'), {
        sharesClasses: false,
        imported: expected,
        required: expected,
      });
    });

    test('undici is optional, and nodeTransport works in both builds once it is there', () => {
      for (const message of runFixture('node-transport.mjs'))
        assert.match(message, /npm install undici/);
      withPeer('undici', () => assert.deepEqual(runFixture('node-transport.mjs'), ['ok', 'ok']));
    });

    test('only telemetry needs @opentelemetry/api, by import and by require', () => {
      assert.ok(!existsSync(join(project, 'node_modules/@opentelemetry/api')));
      const exported = runFixture('list-exports.mjs', ...withoutTelemetry);
      for (const build of ['imported', 'required']) {
        assert.ok(exported['hawser'][build].includes('hawser'));
        assert.ok(exported['hawser/addons'][build].includes('log'));
      }
      assert.throws(() => runFixture('list-exports.mjs', TELEMETRY), /@opentelemetry\/api/);
    });

    test('the types of telemetry compile once @opentelemetry/api is there', () => {
      withPeer('@opentelemetry/api', () =>
        compile('traced', [
          `import { hawser } from 'hawser';`,
          `import { telemetry } from '${TELEMETRY}';`,
          `export const api = hawser().addon(telemetry());`,
        ]),
      );
    });

    test('the types compile without @types/node or a peer, and an exported client can be named', () => {
      compile('typed', [
        ...withoutTelemetry.map(
          (specifier, index) => `export * as entry${index} from '${specifier}';`,
        ),
        `import { hawser } from 'hawser';`,
        `import { auto, hooks, retry, schema } from 'hawser/addons';`,
        `export const api = hawser().addon(retry(), hooks({}), schema(), auto()).notFound(() => null);`,
        `export const call = api.get();`,
      ]);
    });
  });
}

describe('installed by pnpm, which hides the dependencies of a package', () => {
  const project = temporaryFolder();

  before(() => {
    writeFileSync(join(project, 'package.json'), '{ "private": true }');
    const store = ['--store-dir', join(scratch, 'store')];
    runTool(project, 'pnpm', 'add', ...store, '--config.update-notifier=false', tarball);
  });

  test('auto-import offers each name from one place', async () => {
    const sources = await importsOnOffer(project);
    assert.deepEqual(
      [sources.hawser, sources.retry, sources.discard],
      [['hawser'], ['hawser/addons'], ['hawser/kit']],
    );
    assert.deepEqual(
      Object.entries(sources).filter(([, from]) => from.length > 1),
      [],
    );
  });

  test('a library can write the declarations of all that it makes with Hawser', () => {
    const source = readFileSync(new URL('library.ts', import.meta.url), 'utf8');
    // This one imports nothing of Hawser's, and so gives the compiler no hint.
    const derived = (from) =>
      `import * as library from './${from}'; export const all = { ...library, found: library.api.get() };`;
    const files = {
      'library.mts': source,
      'library.cts': source,
      'derived.mts': derived('library.mjs'),
      'derived.cts': derived('library.cjs'),
    };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(project, name), text);
    const flags = '--strict --declaration --module nodenext --target es2022 --outDir out';
    runTool(project, 'tsc', ...flags.split(' '), ...Object.keys(files));
    const written = readdirSync(join(project, 'out')).filter((name) => name.includes('.d.'));
    runTool(join(project, 'out'), 'tsc', ...flags.split(' '), ...written);
    for (const name of written)
      assert.doesNotMatch(
        readFileSync(join(project, 'out', name), 'utf8'),
        /node_modules|standard-schema/,
      );
  });
});
