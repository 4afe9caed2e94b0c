// What an editor shows: hovers and the text of errors.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const file = fileURLToPath(new URL('open-file.ts', import.meta.url));
const START = `
import { hawser } from 'hawser';
import { breaker, events, form, hooks, limit, log, paginate, progress, retry, schema } from 'hawser/addons';
import { z } from 'zod';
const api = hawser('https://api.example.com');
declare const id: number, text: string, anything: any, user: { name: string };
`;
let source = '';
const service = ts.createLanguageService({
  ...ts.sys,
  useCaseSensitiveFileNames: () => true,
  getScriptFileNames: () => [file],
  getScriptVersion: (name) => (name === file ? source : ''),
  getScriptSnapshot: (name) =>
    ts.ScriptSnapshot.fromString(name === file ? source : ts.sys.readFile(name)),
  getCompilationSettings: () => ({ strict: true, module: ts.ModuleKind.NodeNext, types: [] }),
  getDefaultLibFileName: ts.getDefaultLibFilePath,
});

function open(code) {
  source = START + code;
  const errors = service.getSemanticDiagnostics(file);
  return {
    errors: errors
      .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))
      .join('\n'),
    hover: (name) =>
      ts.displayPartsToString(
        service.getQuickInfoAtPosition(file, source.lastIndexOf(name)).displayParts,
      ),
  };
}

test("a path in the body's place gets one short error", () => {
  for (const call of [
    "post('/users/7/activate')",
    'put(`/users/${id}`)',
    "patch('/users', text)",
  ]) {
    const { errors } = open(`api.${call};`);
    assert.match(errors, /^.*The body comes first: \.url\(path\)\.post\(body\).*$/, call);
    assert.ok(errors.length < 160, errors);
  }
});

test('other bodies get none', () => {
  const bodies = [
    '',
    'text',
    'anything',
    "'a/b'",
    "user, '/users'",
    "anything, new URL('/', text)",
  ];
  const { errors } = open(bodies.map((body) => `api.post(${body});`).join('\n'));
  assert.equal(errors, '');
});

test('the error for a body after the path explains the order', () => {
  for (const call of [
    "post('/users', { name: 'Ada' })",
    "put('users', user)",
    'patch(text, user)',
  ]) {
    const { errors } = open(`api.${call};`);
    assert.match(errors, /The body comes first/);
    assert.doesNotMatch(errors, /in type 'URL'/);
  }
});

test("the hovers on the card's methods are short, and name nothing internal", () => {
  const client = 'api.addon(retry(), schema())';
  for (const [code, name] of [
    ['get().notFound(() => null)', 'notFound'],
    ['unauthorized(() => null)', 'unauthorized'],
    ["url('/users/{id}', { id })", 'url'],
    ['auth(text)', 'auth'],
    ['query({ id })', 'query'],
    ['timeout(1)', 'timeout'],
  ]) {
    const hover = open(`${client}.${code};`).hover(name);
    assert.ok(hover.length <= 240 && !/Host|Extensions|Methods|Readers/.test(hover), hover);
  }
});

test('a forgotten schema() is named', () => {
  for (const reader of ['json', 'jsonWithResponse'])
    assert.match(open(`api.get().${reader}(z.string());`).errors, /Add the schema\(\) addon/);
});

test('the hover on a client with five addons fits in three lines of 80', () => {
  for (const addons of [
    'addon(retry(), schema(), hooks({}), form(), events())',
    'addon(retry(), paginate(), progress(), form(), schema())',
    'addon(log()).addon(limit()).notFound(() => null).addon(breaker()).addon(retry()).addon(schema()).timeout(1)',
  ]) {
    const hover = open(`const client = api.${addons};`).hover('client');
    assert.match(hover, /WithSchema/);
    assert.ok(hover.length <= 240 && !/\n|\.\.\./.test(hover), hover);
  }
});
