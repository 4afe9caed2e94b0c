import { hawser } from 'hawser';
import { retry } from 'hawser/addons';
import { entity, sparql } from './index.js';
import { startStore } from './server.js';

interface Ship {
  '@id': string;
  name: string;
  tonnage?: number;
  flags?: string[];
  berth?: { quay: string; metres: number };
  tows?: Ship[];
  registry?: string;
}

const Ship = entity<Ship>('Ship', {
  type: 'object',
  required: ['name'],
  properties: {
    '@id': { type: 'string' },
    name: { type: 'string' },
    tonnage: { type: 'number' },
    flags: { type: 'array', items: { type: 'string' } },
    berth: { $ref: '#/$defs/Berth' },
    tows: { type: 'array', items: { $ref: '#' } },
    registry: { type: 'string' },
  },
  $defs: {
    Berth: {
      type: 'object',
      required: ['quay', 'metres'],
      properties: { quay: { type: 'string' }, metres: { type: 'integer' } },
    },
  },
});

const { endpoints, close } = await startStore();
const db = hawser()
  .timeout(10_000)
  .addon(
    retry(),
    sparql({
      ...endpoints,
      vocabulary: 'https://example.com/terms#',
      label: 'name',
      authority: 'registry',
    }),
  );

const show = (title: string, value: unknown) => console.log(`${title}\n  ${JSON.stringify(value)}`);
const tug = 'https://example.com/ships/tug';
const barge = 'https://example.com/ships/barge';

try {
  await db.save(Ship, { '@id': barge, name: '海燕', tonnage: 1.2e3, registry: 'urn:registry:42' });
  await db.save(Ship, {
    '@id': tug,
    name: 'The "Little" Tug',
    tonnage: 88.5,
    flags: ['P', 'P', 'Q'],
    berth: { quay: 'North\nSide', metres: 30 },
    tows: [{ '@id': barge }],
  });

  show('load', await db.load(Ship, tug));
  show(
    'load, following a link',
    await db.load(Ship, tug, {
      select: { name: true },
      include: { tows: { take: 1, select: { name: true } } },
    }),
  );
  show('findByClass', await db.findByClass(Ship, { orderBy: { tonnage: 'desc' }, limit: 1 }));
  show('searchByLabel', await db.searchByLabel(Ship, '"little"', { select: { name: true } }));
  show('findByAuthority', await db.findByAuthority(Ship, 'urn:registry:42'));
  show('table', await db.table(Ship, { omit: ['registry'], orderBy: { name: 'asc' } }));
  show('classes', await db.classes(tug));

  await db.moveToTrash(tug);
  show('exists, in the trash', await db.exists(tug));
  await db.restoreFromTrash(tug);
  show('exists, restored', await db.exists(tug));
  await db.remove(Ship, tug);
  show('exists, the barge of a removed tug', await db.exists(barge));
} finally {
  close();
}
