import { hawser } from 'hawser';
import { entity, type Link, sparql } from '../../../examples/sparql/index.js';
import { expectType } from '../../integration/types/expect.js';

interface Person {
  '@id': string;
  name: string;
  age?: number;
  home: { city: string; zip: string };
  knows: Person[];
}
const Person = entity<Person>('Person', {});
const db = hawser().addon(sparql({ queryEndpoint: '', updateEndpoint: '', vocabulary: '' }));

expectType<{ '@id': string; age?: number } | null>()(
  await db.load(Person, '', { select: { age: true } }),
);
expectType<{ '@id': string; name: string; knows: Link[] }[]>()(
  await db.findByClass(Person, { omit: ['age', 'home'], orderBy: { age: 'asc' } }),
);
expectType<{
  '@id': string;
  home: { city: string };
  knows: { '@id': string; name: string }[];
} | null>()(
  await db.load(Person, '', {
    select: {},
    include: { home: { omit: ['zip'] }, knows: { take: 1, select: { name: true } } },
  }),
);
expectType<Link[] | undefined>()((await db.load(Person, ''))?.knows);
expectType<string | undefined>()(
  (await db.load(Person, '', { includeRelationsByDefault: true }))?.knows[0]?.name,
);
expectType<boolean | 'gone'>()(
  await db
    .notFound(() => 'gone' as const)
    .timeout(1)
    .exists(''),
);

// @ts-expect-error A misspelt property.
await db.load(Person, '', { select: { name: true, nmae: true } });
// @ts-expect-error A misspelt property of a linked entity.
await db.load(Person, '', { include: { knows: { omit: ['nmae'] } } });
// @ts-expect-error Only a list has `take`.
await db.load(Person, '', { include: { home: { take: 1 } } });
// @ts-expect-error Only scalars order.
await db.findByClass(Person, { orderBy: { knows: 'asc' } });
// @ts-expect-error Required properties are missing.
await db.save(Person, { '@id': '' });
