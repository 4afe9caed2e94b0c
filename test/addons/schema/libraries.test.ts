import { inspect } from 'node:util';
import { describe, expect, test } from '@jest/globals';
import { type } from 'arktype';
import { isHawserError } from 'hawser';
import { isSchemaError, schema } from 'hawser/addons';
import * as v from 'valibot';
import { z } from 'zod';
import { client } from '../../support/client.js';
import { failure, quickRetry, scripted } from '../script.js';

const libraries = {
  zod: {
    User: z.object({
      id: z.string().transform(Number),
      teams: z.array(z.object({ size: z.number() })),
    }),
    Anything: z.unknown(),
  },
  valibot: {
    User: v.object({
      id: v.pipe(v.string(), v.transform(Number)),
      teams: v.array(v.object({ size: v.number() })),
    }),
    Anything: v.unknown(),
  },
  // Its schemas are functions, and its failure is an array.
  arktype: {
    User: type({ id: 'string.numeric.parse', teams: type({ size: 'number' }).array() }),
    Anything: type('unknown'),
  },
};

const invalid = { id: true, teams: [{ size: 1 }, { size: 's3cret' }] };

describe.each(Object.entries(libraries))('%s', (_, { User, Anything }) => {
  const read = async (reply, aSchema = User) => {
    const { url } = await scripted(reply);
    return client(url).addon(schema()).get('/users/1').json(aSchema);
  };

  test("gives the schema's output", async () => {
    expect(await read({ json: { id: '7', teams: [] } })).toEqual({ id: 7, teams: [] });
  });

  test.each([[null], [0], [false], [''], [{ issues: ['a bug'] }]])('%j can pass', async (json) => {
    expect(await read({ json }, Anything)).toEqual(json);
  });

  test('a mismatch is a SchemaError with the issues and the data', async () => {
    const error = await failure(read({ json: invalid }));
    expect([isSchemaError(error), isHawserError(error)]).toEqual([true, true]);
    expect(error.name).toBe('SchemaError');
    expect(error.data).toEqual(invalid);
    expect(Array.from(error.issues, ({ message }) => typeof message)).toEqual(['string', 'string']);
  });

  test('the error names the failing paths, but no values', async () => {
    const error = await failure(read({ json: invalid }));
    expect(error.message).toMatch(/^GET .*\/users\/1 .*\bid, teams\.1\.size$/);
    expect(inspect(error, { depth: null }) + JSON.stringify(error)).not.toContain('s3cret');
  });

  test.each([204, { json: null }, { json: 'text' }])('%j fails at the root', async (reply) => {
    expect((await failure(read(reply))).message).toContain('(root)');
  });

  test('the error can be caught by name, and is not retried', async () => {
    const { url, seen } = await scripted({ json: invalid });
    const api = client(url).addon(schema(), quickRetry({ shouldRetry: () => true }));
    const call = api.get().catcher('SchemaError', () => 'caught');
    expect(await call.json(User)).toBe('caught');
    expect(seen).toHaveLength(1);
  });

  test("a catcher's value is not validated", async () => {
    const { url } = await scripted(404);
    const api = client(url).addon(schema());
    expect(
      await api
        .get()
        .notFound(() => null)
        .json(User),
    ).toBeNull();
  });

  test('without the addon a schema is an error, not skipped', async () => {
    const { url } = await scripted({ json: invalid });
    expect((await failure(client(url).get().json(User))).message).toContain('schema()');
  });
});

test.each([
  ['zod', z.string().refine(async (name) => name === 'free')],
  [
    'valibot',
    v.pipeAsync(
      v.string(),
      v.checkAsync(async (name) => name === 'free'),
    ),
  ],
])('async validation with %s is awaited', async (_, Name) => {
  const { url } = await scripted({ json: 'free' }, { json: 'taken' });
  const api = client(url).addon(schema());
  expect(await api.get().json(Name)).toBe('free');
  expect((await failure(api.get().json(Name))).name).toBe('SchemaError');
});
