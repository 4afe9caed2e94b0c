import type { Addon, CaughtBy } from '../../src/index.js';
import { aCount, aNumber, checkOptions, MAX_DELAY } from '../kit/index.js';
import {
  type EventsOptions,
  readEvents,
  type ReconnectOptions,
  type ServerEvent,
} from './read-events.js';
import { type CaughtItems, checked, streamRules } from './stream.js';

export type { EventsOptions, ReconnectOptions, ServerEvent };

/** The reader that `events()` adds. Leaving the loop closes the connection. */
export interface EventReaders {
  /**
   * Reads server-sent events.
   * @example for await (const { data } of api.post(prompt, '/chat').events()) print(data);
   */
  events(options?: EventsOptions): AsyncIterableIterator<ServerEvent | CaughtItems<CaughtBy<this>>>;
}

/** What `events()` adds to the type of a client. */
export interface WithEvents {
  readers?: EventReaders;
}

function checkReconnect(value: unknown): void {
  if (typeof value === 'boolean') return;
  checkOptions('reconnect', value as ReconnectOptions, {
    delay: aNumber(0, MAX_DELAY),
    limit: aCount(),
  });
}

/** Adds `.events()`, which reads server-sent events as they arrive. */
export const events = (): Addon<WithEvents> => ({
  name: 'events',
  readers: {
    events(options = {}) {
      const rules = { ...streamRules(), reconnect: checkReconnect };
      return checked(this, () => readEvents(this, checkOptions('events', options, rules)));
    },
  },
});
