import type { StandardSchemaV1 } from '@standard-schema/spec';
import { MAX_DELAY } from '../../src/check.js';
import type { Addon, CaughtBy } from '../../src/index.js';
import { aCount, aNumber, checkOptions } from '../common/options.js';
import type { StreamOptions } from '../common/streams/connection.js';
import {
  type CaughtItems,
  checked,
  schemaAndOptions,
  streamRules,
} from '../common/streams/stream.js';
import type { SchemaError } from '../kit/schemas.js';
import { asJson, type JsonEvent } from './json-events.js';
import {
  type EventsOptions,
  readEvents,
  type ReconnectOptions,
  type ServerEvent,
} from './read-events.js';

export type { CaughtItems, StreamOptions, EventsOptions, JsonEvent, ReconnectOptions, ServerEvent };

/** The readers that `events()` adds. Leaving the loop closes the connection. */
export interface EventReaders {
  /**
   * Reads server-sent events.
   * @example for await (const { data } of api.post(prompt, '/chat').events()) print(data);
   */
  events(options?: EventsOptions): AsyncIterableIterator<ServerEvent | CaughtItems<CaughtBy<this>>>;
  /**
   * Reads server-sent events whose data is JSON, validated by the schema. It ends at `[DONE]`.
   * @example for await (const { data } of api.post(prompt, '/chat').jsonEvents(Chunk)) print(data.text);
   */
  jsonEvents<Schema extends StandardSchemaV1>(
    schema: Schema,
    options?: EventsOptions,
  ): AsyncIterableIterator<
    JsonEvent<StandardSchemaV1.InferOutput<Schema>> | CaughtItems<CaughtBy<this>>
  >;
  /** Reads server-sent events whose data is JSON. It ends at `[DONE]`, and `T` is not checked. */
  jsonEvents<T = unknown>(
    ...options: [options?: EventsOptions] | [schema: undefined, options?: EventsOptions]
  ): AsyncIterableIterator<JsonEvent<T> | CaughtItems<CaughtBy<this>>>;
}

/** What `events()` adds to the type of a client. */
export interface WithEvents {
  readers?: EventReaders;
  errors?: { SchemaError: SchemaError };
}

function checkReconnect(value: unknown): void {
  if (typeof value === 'boolean') return;
  checkOptions('reconnect', value as ReconnectOptions, {
    delay: aNumber(0, MAX_DELAY),
    limit: aCount(),
  });
}

const eventRules = () => ({ ...streamRules(), reconnect: checkReconnect });

/** Adds `.events()` and `.jsonEvents()`, which read server-sent events as they arrive. */
export const events = (): Addon<WithEvents> => ({
  name: 'events',
  readers: {
    events(options: EventsOptions = {}) {
      return checked<never>(this, () =>
        readEvents(this, checkOptions('events', options, eventRules())),
      );
    },
    jsonEvents(first?: StandardSchemaV1 | EventsOptions, second?: EventsOptions) {
      return checked<never>(this, () => {
        const [schema, given] = schemaAndOptions(first, second);
        return readEvents(this, checkOptions('jsonEvents', given, eventRules()), asJson(schema));
      });
    },
  },
});
