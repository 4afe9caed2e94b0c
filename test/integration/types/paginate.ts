import { hawser } from 'hawser';
import { paginate, type PaginationError } from 'hawser/addons';
import { z } from 'zod';
import { expectType } from './expect.js';

type Items<Item> = AsyncGenerator<Item, void>;
export const api = hawser('https://api.example.com').addon(paginate()).url('/ships');

expectType<Items<unknown>>()(api.paginate());
expectType<Items<string>>()(api.paginate<string>({ maxPages: 2 }));

const listed = api.paginate({ schema: z.array(z.number()) });
expectType<Items<number>>()(listed);

const wrapped = api.paginate({
  schema: z.object({ ships: z.array(z.string()), cursor: z.string().nullable() }),
  items: ({ ships }) => ships,
  next({ cursor }, { items }) {
    expectType<string[]>()(items);
    return cursor ? { cursor } : null;
  },
});
expectType<Items<string>>()(wrapped);

api.catcher('PaginationError', (error) => expectType<PaginationError>()(error));

// @ts-expect-error A number is no next page.
api.paginate({ next: () => 2 });
// @ts-expect-error The addon is missing.
hawser().paginate();
