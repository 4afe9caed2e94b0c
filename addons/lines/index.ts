import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Addon, CaughtBy, TextOptions } from '../../src/index.js';
import { namedEncoding } from '../../src/response/text.js';
import { aBoolean, aString, checkOptions } from '../common/options.js';
import type { StreamOptions } from '../common/streams/connection.js';
import {
  type CaughtItems,
  checked,
  readStream,
  schemaAndOptions,
  streamRules,
} from '../common/streams/stream.js';
import type { SchemaError } from '../kit/schemas.js';
import { jsonLines, textLines } from './read-lines.js';

export type { CaughtItems, StreamOptions };

/** The readers that `lines()` adds. Leaving the loop closes the connection. */
export interface LineReaders {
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

/** What `lines()` adds to the type of a client. */
export interface WithLines {
  readers?: LineReaders;
  errors?: { SchemaError: SchemaError };
}

/** Adds `.lines()` and `.jsonLines()`, which read a body of any length line by line. */
export const lines = (): Addon<WithLines> => ({
  name: 'lines',
  readers: {
    jsonLines(first?: StandardSchemaV1 | StreamOptions, second?: StreamOptions) {
      return checked<never>(this, () => {
        const [schema, given] = schemaAndOptions(first, second);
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
