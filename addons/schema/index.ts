import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Addon, CaughtBy, WithResponse } from '../../src/index.js';
import { directBodyOf, isSchemaError, SchemaError } from '../kit/index.js';
import { type CoreSchemaReaders, parse, schema as plainSchema } from './plain.js';

export { isSchemaError, SchemaError };

/** The readers that `schema()` adds. */
export interface SchemaReaders extends CoreSchemaReaders {
  /** Like `.json(schema)`, and gives the response too. */
  jsonWithResponse<Schema extends StandardSchemaV1>(
    schema: Schema,
  ): Promise<WithResponse<StandardSchemaV1.InferOutput<Schema>> | CaughtBy<this>>;
}

/** What `schema()` adds to the type of a client. */
export interface WithSchema {
  readers?: SchemaReaders;
  errors?: { SchemaError: SchemaError };
}

/** The type of `schema()`. */
export type SchemaAddon = Addon<WithSchema>;

/** Lets `.json(aSchema)` validate with any Standard Schema: zod, valibot, arktype and others. */
export const schema = (): SchemaAddon => ({
  // Cast, as the type lists both readers there.
  ...(plainSchema() as SchemaAddon),
  // A program may have a reader of its own by this name.
  defaultReaders: {
    jsonWithResponse(aSchema?: StandardSchemaV1) {
      return this.read(
        async (content) => ({
          data: await parse(content, aSchema),
          response: directBodyOf(content.response)?.toNative() ?? content.response,
        }),
        'application/json',
      );
    },
  },
});
