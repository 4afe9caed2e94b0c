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

test.each(['#/$defs/Missing', '#/$defs/Loop', 'other.json#'])('the $ref %s is named', ($ref) => {
  const schema = { properties: { a: { $ref } }, $defs: { Loop: { $ref: '#/$defs/Loop' } } };
  expect(() => entity('A', schema)).toThrow($ref);
});
