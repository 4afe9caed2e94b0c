import type { StandardSchemaV1 } from '@standard-schema/spec';
import { MAX_DELAY } from '../../src/check.js';
import type { Addon, CaughtBy } from '../../src/index.js';
import { aCount, aNumber, checkOptions } from '../common/options.js';
import type { StreamOptions } from '../common/streams/connection.js';
import { aLastItem, checked, schemaAndOptions, streamRules } from '../common/streams/arguments.js';
import type { UntilOption } from '../common/streams/json.js';
import type { CaughtItems } from '../common/streams/stream.js';
import type { SchemaError } from '../kit/schemas.js';
import { asJson, type JsonEvent } from './json-events.js';
import type { Convert, ServerEvent } from './parse.js';
import { type EventsOptions, readEvents, type ReconnectOptions } from './read-events.js';

export type { CaughtItems, StreamOptions, EventsOptions, JsonEvent, ReconnectOptions, ServerEvent };

/** Options of `.jsonEvents()`. */
export interface JsonEventsOptions<Data = unknown>
  extends EventsOptions, UntilOption<JsonEvent<Data>> {}

/** The readers that `events()` adds. Leaving the loop closes the connection. */
export interface EventReaders {
  /**
   * Reads server-sent events.
   * @example for await (const { data } of api.get('/feed').events()) print(data);
   */
  events(options?: EventsOptions): AsyncIterableIterator<ServerEvent | CaughtItems<CaughtBy<this>>>;
  /**
   * Reads server-sent events whose data is JSON, validated by the schema. It ends at `[DONE]`.
   * @example for await (const { data } of api.url('/chat').post(prompt).jsonEvents(Chunk, { until: '[DONE]' })) print(data.text);
   */
  jsonEvents<Schema extends StandardSchemaV1>(
    schema: Schema,
    options?: JsonEventsOptions<StandardSchemaV1.InferOutput<Schema>>,
  ): AsyncIterableIterator<
    JsonEvent<StandardSchemaV1.InferOutput<Schema>> | CaughtItems<CaughtBy<this>>
  >;
  /** Reads server-sent events whose data is JSON. It ends at `[DONE]`, and `T` is not checked. */
  jsonEvents<T = unknown>(
    ...options:
      [options?: JsonEventsOptions<T>] | [schema: undefined, options?: JsonEventsOptions<T>]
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

const asText: Convert = (event, connection, isCut, hasData) => {
  if (isCut) throw connection.endedEarly();
  return hasData && event;
};

/** Adds `.events()` and `.jsonEvents()`, which read server-sent events as they arrive. */
export const events = (): Addon<WithEvents> => ({
  name: 'events',
  readers: {
    events(options: EventsOptions = {}) {
      return checked<never>(this, () =>
        readEvents(this, checkOptions('events', options, eventRules()), asText),
      );
    },
    jsonEvents(
      first?: StandardSchemaV1 | JsonEventsOptions<never>,
      second?: JsonEventsOptions<never>,
    ) {
      return checked<never>(this, () => {
        const [schema, given] = schemaAndOptions(first, second);
        const options = checkOptions('jsonEvents', given, { ...eventRules(), until: aLastItem });
        return readEvents(this, options, asJson(schema, options));
      });
    },
  },
});
