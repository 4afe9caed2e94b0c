import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Addon, CaughtBy, TextOptions } from '../../src/index.js';
import { namedEncoding } from '../../src/response/text.js';
import { aBoolean, aString, checkOptions } from '../common/options.js';
import type { StreamOptions } from '../common/streams/connection.js';
import { aLastItem, checked, schemaAndOptions, streamRules } from '../common/streams/arguments.js';
import type { UntilOption } from '../common/streams/json.js';
import { type CaughtItems, readStream } from '../common/streams/stream.js';
import type { SchemaError } from '../kit/schemas.js';
import { jsonLines, textLines } from './read-lines.js';

export type { CaughtItems, StreamOptions };

/** Options of `.jsonLines()`. */
export interface JsonLinesOptions<Item = unknown> extends StreamOptions, UntilOption<Item> {}

/** The readers that `lines()` adds. Leaving the loop closes the connection. */
export interface LineReaders {
  /** Reads one JSON value a line, validated by the schema. Blank lines are skipped. */
  jsonLines<Schema extends StandardSchemaV1>(
    schema: Schema,
    options?: JsonLinesOptions<StandardSchemaV1.InferOutput<Schema>>,
  ): AsyncIterableIterator<StandardSchemaV1.InferOutput<Schema> | CaughtItems<CaughtBy<this>>>;
  /** Reads one JSON value a line. Blank lines are skipped, and `T` is not checked. */
  jsonLines<T = unknown>(
    ...options: [options?: JsonLinesOptions<T>] | [schema: undefined, options?: JsonLinesOptions<T>]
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
    jsonLines(
      first?: StandardSchemaV1 | JsonLinesOptions<never>,
      second?: JsonLinesOptions<never>,
    ) {
      return checked<never>(this, () => {
        const [schema, given] = schemaAndOptions(first, second);
        const options = checkOptions('jsonLines', given, { ...streamRules(), until: aLastItem });
        return readStream(this, options, (connection) => jsonLines(connection, schema, options));
      });
    },
    lines(options = {}) {
      return checked(this, () => {
        const rules = { ...streamRules(), encoding: aString, strict: aBoolean };
        const own = checkOptions('lines', options, rules);
        const decoding = { named: namedEncoding(own), strict: own.strict };
        return readStream(this, own, (connection) => textLines(connection, decoding));
      });
    },
  },
});
