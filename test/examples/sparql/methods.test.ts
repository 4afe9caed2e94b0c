import { beforeEach, expect, test } from '@jest/globals';
import { entity } from '../../../examples/sparql/index.js';
import { id, Thing, useStore, vocabulary } from './store.js';

const s = useStore();
const a = {
  '@id': id('a'),
  name: 'Say "A"',
  number: 10,
  links: [{ '@id': id('b') }, { '@id': id('c') }],
};
const b = {
  '@id': id('b'),
  name: 'B',
  number: 9.5,
  part: { texts: ['x'] },
  links: [{ '@id': id('a') }],
};
const c = { '@id': id('c'), name: 'C', 'ex:same': 'urn:record:1' };
const select = { name: true };
const names = async (found) => (await found).map(({ name }) => name);
beforeEach(async () => {
  for (const document of [a, b, c]) await s.db.save(Thing, document);
});

test('saving and removing leave a linked entity whole', async () => {
  await s.db.save(Thing, { ...a, links: [{ '@id': id('b'), name: 'Other' }] });
  await s.db.remove(Thing, id('a'));
  expect(await s.db.findByClass(Thing)).toEqual([b, c]);
  expect(await s.db.load(Thing, id('a'))).toBeNull();
});

test('select, include, take and omit narrow a document', async () => {
  const include = { links: { take: 1, omit: ['links', 'part', 'number'] } };
  expect(await s.db.load(Thing, id('a'), { select, include })).toEqual({
    '@id': id('a'),
    name: a.name,
    links: [{ '@id': id('b'), name: 'B' }],
  });
});

test('a cycle of links stops at the depth, or at stopAt', async () => {
  const rules = { includeRelationsByDefault: true, exclude: ['part', 'parts'] };
  let node = await s.db.load(Thing, id('a'), rules);
  for (let level = 0; level < 4; level++) node = node.links[0];
  expect(node).toEqual(a);
  expect(await s.db.load(Thing, id('a'), { ...rules, stopAt: ['links'] })).toEqual(a);
});

test('required properties must match', async () => {
  s.store.update(`DELETE WHERE { <${id('b')}> <${vocabulary}name> ?name }`);
  expect(await names(s.db.findByClass(Thing))).toEqual([a.name, 'C']);
  expect((await s.db.load(Thing, id('a'), { include: { links: true } })).links).toEqual([c]);
});

test.each(['findByClass', 'table'])('%s orders and pages', async (method) => {
  expect(await names(s.db[method](Thing, { orderBy: { number: 'desc' } }))).toEqual([
    a.name,
    'B',
    'C',
  ]);
  expect(
    await names(s.db[method](Thing, { select, orderBy: { number: 'asc' }, offset: 1, limit: 1 })),
  ).toEqual(['B']);
});

test('finds by label and authority, and lists classes', async () => {
  expect(await s.db.searchByLabel(Thing, '"a"')).toEqual([a]);
  expect(await s.db.searchByLabel(Thing, '.*')).toEqual([]);
  expect(await s.db.findByAuthority(Thing, 'urn:record:1')).toEqual([c]);
  expect(await s.db.classes(id('a'))).toEqual([`${vocabulary}Thing`]);
});

test('the trash hides an entity until it is restored', async () => {
  await s.db.moveToTrash(id('b'));
  expect(await s.db.exists(id('b'))).toBe(false);
  expect(await s.db.findByClass(Thing)).toEqual([a, c]);
  await s.db.restoreFromTrash(id('b'));
  expect(await s.db.exists(id('b'))).toBe(true);
  expect(await s.db.load(Thing, id('b'))).toEqual(b);
});

test('remove leaves an entity of another class', async () => {
  await s.db.remove(entity('Other', {}), id('b'));
  expect(await s.db.load(Thing, id('b'))).toEqual(b);
});

test('a blank node that another entity shares outlives a save', async () => {
  const part = `<${vocabulary}part>`;
  s.store.update(`INSERT { <${id('c')}> ${part} ?part } WHERE { <${id('b')}> ${part} ?part }`);
  await s.db.save(Thing, b);
  expect(await s.db.load(Thing, id('c'))).toEqual({ ...c, part: b.part });
});

test('a property that is selected with false is left out', async () => {
  const options = { select: { name: true, number: false }, include: { links: undefined } };
  expect(await s.db.load(Thing, id('a'), options)).toEqual({ '@id': id('a'), name: a.name });
});

test('a search may end in a sigma', async () => {
  await s.db.save(Thing, { ...c, name: 'Οδυσσέας' });
  expect(await names(s.db.searchByLabel(Thing, 'ΟΔΥΣ'))).toEqual(['Οδυσσέας']);
});

test('twenty classes may all link to each other, and a $ref may point into a list', async () => {
  const places = [...Array(20).keys()];
  const links = Object.fromEntries(places.map((n) => [`to${n}`, { $ref: `#/classes/${n}` }]));
  const classes = places.map(() => ({ properties: { '@id': {}, ...links } }));
  const Dense = entity('Dense', { $ref: '#/classes/0', classes });
  const document = { '@id': id('d'), to7: { '@id': id('d') } };
  await s.db.save(Dense, document);
  expect(await s.db.load(Dense, id('d'), { include: { to7: true } })).toEqual({
    ...document,
    to7: document,
  });
});
