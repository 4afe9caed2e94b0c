import { hawser } from 'hawser';
import { events, lines, type ServerEvent } from 'hawser/addons';
import { z } from 'zod';
import { expectType } from './expect.js';

type Items<Item> = AsyncIterableIterator<Item>;
export const api = hawser('https://api.example.com').addon(events(), lines()).timeout(1000);

expectType<Items<string>>()(api.get().lines());
expectType<Items<ServerEvent>>()(api.post({}).events({ reconnect: { limit: 1 } }));
expectType<Items<unknown>>()(api.get().jsonLines());
expectType<Items<number>>()(api.get().jsonLines<number>({ idleTimeout: 1 }));
expectType<Items<number>>()(api.get().jsonLines(z.string().transform(Number), { maxLineBytes: 9 }));

expectType<Items<string>>()(
  api
    .notFound(() => null)
    .get()
    .lines(),
);
expectType<Items<string | number>>()(
  api
    .get()
    .notFound(() => [1])
    .lines(),
);
expectType<Items<ServerEvent | string>>()(
  api
    .get()
    .notFound(() => String(1))
    .events(),
);
expectType<Items<string>>()(
  api
    .get()
    .unauthorized((_, request) => request.send().lines())
    .lines(),
);

const call = api.get();
// @ts-expect-error Only events reconnect.
call.lines({ reconnect: true });
const plain = hawser().get();
// @ts-expect-error The addon is missing.
plain.events();
