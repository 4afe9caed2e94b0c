import { expect, test } from '@jest/globals';
import { z } from 'zod';
import { fullTest } from '../../support/build.js';
import { rejection, reply } from '../../support/server.js';
import { all, connect } from './reading.js';

const serving = async (body, headers = {}) => (await connect(reply(body, 200, headers))).api;
const LATIN = { 'content-type': 'text/plain; charset=iso-8859-1' };

test('line breaks may be mixed, and blank lines are kept', async () => {
  expect(await all((await serving('\ufeffa\r\n\nb\rc')).get().lines())).toEqual([
    'a',
    '',
    'b',
    'c',
  ]);
});

fullTest('the declared charset is used', async () => {
  expect(await all((await serving(Buffer.from([0xf8, 10, 0x80]), LATIN)).get().lines())).toEqual([
    'ø',
    '€',
  ]);
});

test('JSON in UTF-8 wins over a label of Latin-1', async () => {
  expect(await all((await serving('"ø"', LATIN)).get().jsonLines())).toEqual(['ø']);
});

test.each([
  ['JSON', '1\n\n{no\n2'],
  ['utf-8', Buffer.from('1\n\n"ø"\n2', 'latin1')],
])('invalid %s is a ParseError with its line, after the good lines', async (kind, body) => {
  const seen = [];
  const error = await rejection(all((await serving(body)).get().jsonLines(), seen));
  expect([seen, error.name, error.line]).toEqual([[1], 'ParseError', 3]);
  expect(error.message).toContain(`${kind} on line 3`);
});

test('a schema transforms each line, and names the one that fails', async () => {
  const seen = [];
  const Length = z.string().transform((text) => text.length);
  const error = await rejection(all((await serving('"abc"\n4')).get().jsonLines(Length), seen));
  expect([seen, error.name]).toEqual([[3], 'SchemaError']);
  expect(error.message).toContain('line 2');
});

test('the codec parses each line', async () => {
  const { api } = await connect(reply('9007199254740993'));
  const call = api.codec({ parse: BigInt, stringify: String }).get();
  expect(await all(call.jsonLines())).toEqual([9007199254740993n]);
});
