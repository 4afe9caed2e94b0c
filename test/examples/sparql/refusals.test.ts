import { expect, test } from '@jest/globals';
import { entity } from '../../../examples/sparql/index.js';
import { id, Thing, useStore } from './store.js';

const s = useStore();
const nest = (depth) => (depth ? { part: nest(depth - 1) } : {});

test.each([
  [{ '@id': 'no-scheme' }, 'no-scheme'],
  [{ links: [{ '@id': 'urn:a> <b' }] }, 'urn:a> <b'],
  [{ '@id': 'urn:%zz' }, 'urn:%zz'],
  [{ name: undefined }, 'Thing.name is required'],
  [{ text: null }, 'Thing.text'],
  [{ text: '\ud800' }, 'Thing.text'],
  [{ numbers: [1, NaN] }, 'Thing.numbers[1]'],
  [{ part: { other: 1 } }, 'Thing.part.other'],
  [nest(5), 'depth'],
])('%j is refused by name', async (change, message) => {
  const save = async () => s.db.save(Thing, { '@id': id('a'), name: 'a', ...change });
  await expect(save()).rejects.toThrow(message);
  expect(s.store.size).toBe(0);
});

test.each(['#/$defs/Missing', '#/$defs/Loop', 'other.json#', '#/$defs/100%'])(
  'the $ref %s is named',
  ($ref) => {
    const schema = { properties: { a: { $ref } }, $defs: { Loop: { $ref: '#/$defs/Loop' } } };
    expect(() => entity('A', schema)).toThrow($ref);
  },
);

test('a $ref is checked under @id, and behind links', () => {
  const bad = { $ref: '#/missing' };
  expect(() => entity('A', { properties: { '@id': bad } })).toThrow(bad.$ref);
  const link = { properties: { '@id': {}, bad } };
  expect(() => entity('A', { properties: { link } })).toThrow(bad.$ref);
});

test('rdf:type is refused, as it would not load back', () => {
  const type = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#type';
  const Typed = entity('A', { properties: { [type]: { properties: { '@id': {} } } } });
  expect(() => s.db.save(Typed, { '@id': id('a'), [type]: { '@id': id('B') } })).toThrow(type);
});
