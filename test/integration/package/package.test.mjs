import assert from 'node:assert/strict';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { before, describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { addons, entryPoints } from '../../../scripts/entry-points.mjs';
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

    test('ships the build, its source and the docs', () => {
      const shipped = readdirSync(join(project, 'node_modules/hawser'));
      const expected = [
        'CHANGELOG.md',
        'CONTRIBUTING.md',
        'LICENSE',
        'addons',
        'dist',
        'docs',
        'package.json',
        'src',
      ];
      assert.deepEqual(shipped.filter((name) => name !== 'README.md').sort(), expected);
    });

    test('each link in its docs, and each source in its source maps, is there', () => {
      const folder = join(project, 'node_modules/hawser');
      const files = readdirSync(folder, { recursive: true }).filter(
        (name) => !name.startsWith('node_modules'),
      );
      const targetsIn = (name, text = readFileSync(join(folder, name), 'utf8')) =>
        name.endsWith('.md')
          ? [...text.matchAll(/\]\((?!http)([^)#]+)/g)].map((link) => link[1])
          : JSON.parse(text).sources;
      const linking = files.filter((name) => /\.(md|map)$/.test(name));
      assert.ok(linking.filter((name) => name.endsWith('.map')).length > 300);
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
