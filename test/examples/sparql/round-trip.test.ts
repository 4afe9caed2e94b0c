import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { id, Thing, useStore } from './store.js';

const s = useStore();
const awkward = [
  '"',
  "'",
  '\\',
  '\\u0022',
  '\\U00000041',
  'u',
  '\n',
  '\r',
  '\t',
  '\0',
  '\u2028',
  '\u2029',
  '\ufeff',
  '} ;',
  '海',
  '😀',
];
const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.constantFrom(...awkward) }),
);
const number = fc.oneof(
  fc.maxSafeInteger(),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.constantFrom(0, -0, 1e21, 1e-7, 2 ** 53, 0.1),
);
const list = (item) =>
  fc
    .tuple(fc.array(item, { maxLength: 2 }), fc.nat(2))
    .map(([items, n]) => [...items, ...items.slice(0, n)]);
const link = fc.constantFrom('a', 'b', 'é').map((name) => ({ '@id': id(name) }));
const part = (depth) =>
  fc.record(
    {
      text,
      number,
      boolean: fc.boolean(),
      texts: list(text),
      numbers: list(number),
      booleans: list(fc.boolean()),
      links: list(link),
      ...(depth && { part: part(depth - 1), parts: list(part(depth - 1)) }),
    },
    { requiredKeys: [] },
  );

const key = (value) => JSON.stringify(value, (_, each) => (Object.is(each, -0) ? '-0' : each));
function sorted(value) {
  if (typeof value !== 'object') return value;
  if (Array.isArray(value)) return value.map(sorted).sort((a, b) => (key(a) < key(b) ? -1 : 1));
  return Object.fromEntries(
    Object.keys(value)
      .sort()
      .map((name) => [name, sorted(value[name])]),
  );
}

test('a saved document loads back equal, and leaves nothing when removed', async () => {
  const property = fc.asyncProperty(
    text,
    part(2),
    part(3),
    async (name, earlier: any, later: any) => {
      const document = { '@id': id('a'), name, ...later };
      await s.db.save(Thing, { '@id': id('a'), name, ...earlier });
      await s.db.save(Thing, document);
      expect(sorted(await s.db.load(Thing, id('a')))).toEqual(sorted(document));
      await s.db.remove(Thing, id('a'));
      expect(s.store.size).toBe(0);
    },
  );
  await fc.assert(property, { seed: 9, numRuns: 40, endOnFailure: true });
}, 120_000);
