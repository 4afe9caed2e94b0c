import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Addon, CaughtBy } from '../../src/index.js';
import { checkSchema, isSchemaError, SchemaError, validateJson } from './validate.js';

export { isSchemaError, SchemaError };

/** The reader that `schema()` adds. */
export interface SchemaReaders {
  /**
   * Parses the body as JSON, validates it, and gives the schema's output.
   * @example const user = await api.get('/users/1').json(User);
   */
  json<Schema extends StandardSchemaV1>(
    schema: Schema,
  ): Promise<StandardSchemaV1.InferOutput<Schema> | CaughtBy<this>>;
}

/** The type of `schema()`. */
export type SchemaAddon = Addon<{ readers: SchemaReaders; errors: { SchemaError: SchemaError } }>;

/** Lets `.json(aSchema)` validate with any Standard Schema: zod, valibot, arktype and others. */
export const schema = (): SchemaAddon => ({
  name: 'schema',
  readers: {
    json(aSchema?: StandardSchemaV1) {
      return this.read((content) => {
        if (aSchema === undefined) return content.json();
        checkSchema(aSchema);
        return validateJson(aSchema, content);
      }, 'application/json');
    },
  },
});
