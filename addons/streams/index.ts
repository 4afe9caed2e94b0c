import type { StandardSchemaV1 } from '@standard-schema/spec';
import {
  type Addon,
  type Call,
  type CaughtBy,
  MAX_DELAY,
  type TextOptions,
} from '../../src/index.js';
import { namedEncoding } from '../kit/core.js';
import { aBoolean, aCount, aNumber, aString, checkOptions } from '../kit/options.js';
import { checkSchema, type SchemaError } from '../schema/validate.js';
import type { StreamOptions } from './connection.js';
import {
  type EventsOptions,
  readEvents,
  type ReconnectOptions,
  type ServerEvent,
} from './events.js';
import { jsonLines, textLines } from './lines.js';
import { type CaughtItems, readStream } from './stream.js';

export type { CaughtItems, EventsOptions, ReconnectOptions, ServerEvent, StreamOptions };

/** The readers that `streams()` adds. Leaving the loop closes the connection. */
export interface StreamReaders {
  /**
   * Reads server-sent events.
   * @example for await (const { data } of api.post(prompt, '/chat').events()) print(data);
   */
  events(options?: EventsOptions): AsyncIterableIterator<ServerEvent | CaughtItems<CaughtBy<this>>>;
  /** Reads one JSON value a line, validated by the schema. Blank lines are skipped. */
  jsonLines<Schema extends StandardSchemaV1>(
    schema: Schema,
    options?: StreamOptions,
  ): AsyncIterableIterator<StandardSchemaV1.InferOutput<Schema> | CaughtItems<CaughtBy<this>>>;
  /** Reads one JSON value a line. Blank lines are skipped, and `T` is not checked. */
  jsonLines<T = unknown>(
    ...options: [options?: StreamOptions] | [schema: undefined, options?: StreamOptions]
  ): AsyncIterableIterator<T | CaughtItems<CaughtBy<this>>>;
  /** Reads lines of text, without their line breaks. */
  lines(
    options?: StreamOptions & TextOptions,
  ): AsyncIterableIterator<string | CaughtItems<CaughtBy<this>>>;
}

/** What `streams()` adds to the type of a client. */
export interface WithStreams {
  readers?: StreamReaders;
  errors?: { SchemaError: SchemaError };
}

/** The type of `streams()`. */
export type StreamsAddon = Addon<WithStreams>;

const streamRules = () => ({ idleTimeout: aNumber(1, MAX_DELAY), maxLineBytes: aCount(1) });

function checkReconnect(value: unknown): void {
  if (typeof value === 'boolean') return;
  checkOptions('reconnect', value as ReconnectOptions, {
    delay: aNumber(0, MAX_DELAY),
    limit: aCount(),
  });
}

/** The request is already under way, so a bad argument must also end the call, or its body stays open. */
function checked<Item>(
  call: Call,
  read: () => AsyncIterableIterator<Item>,
): AsyncIterableIterator<Item> {
  try {
    return read();
  } catch (error) {
    call
      .open(() => {
        throw error;
      })
      .catch(() => {});
    throw error;
  }
}

/** Adds `.events()`, `.jsonLines()` and `.lines()`: readers for bodies of any length. */
export const streams = (): StreamsAddon => ({
  name: 'streams',
  readers: {
    events(options = {}) {
      const rules = { ...streamRules(), reconnect: checkReconnect };
      return checked(this, () => readEvents(this, checkOptions('events', options, rules)));
    },
    jsonLines(first?: StandardSchemaV1 | StreamOptions, second?: StreamOptions) {
      return checked<never>(this, () => {
        const hasSchema = second !== undefined || '~standard' in Object(first);
        const schema = (hasSchema ? first : undefined) as StandardSchemaV1 | undefined;
        if (schema !== undefined) checkSchema(schema);
        const given = (hasSchema ? second : (first as StreamOptions | undefined)) ?? {};
        const options = checkOptions('jsonLines', given, streamRules());
        return readStream(this, options, undefined, (connection) => jsonLines(connection, schema));
      });
    },
    lines(options = {}) {
      return checked(this, () => {
        const rules = { ...streamRules(), encoding: aString, strict: aBoolean };
        const own = checkOptions('lines', options, rules);
        const decoding = { named: namedEncoding(own), strict: own.strict };
        return readStream(this, own, undefined, (connection) => textLines(connection, decoding));
      });
    },
  },
});
