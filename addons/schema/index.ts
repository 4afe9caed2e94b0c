import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Addon, Call, CaughtBy, Content, WithResponse } from '../../src/index.js';
import { withResponse } from '../kit/core.js';
import { checkSchema, isSchemaError, SchemaError, validateJson } from './validate.js';

export { isSchemaError, SchemaError };

/** The readers that `schema()` adds. */
export interface SchemaReaders {
  /**
   * Parses the body as JSON, validates it, and gives the schema's output.
   * @example const user = await api.get('/users/1').json(User);
   */
  json<Schema extends StandardSchemaV1>(
    schema: Schema,
  ): Promise<StandardSchemaV1.InferOutput<Schema> | CaughtBy<this>>;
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

function parse(content: Content, aSchema: StandardSchemaV1 | undefined): unknown {
  if (aSchema === undefined) return content.json();
  checkSchema(aSchema);
  return validateJson(aSchema, content);
}

/** Lets `.json(aSchema)` validate with any Standard Schema: zod, valibot, arktype and others. */
export const schema = (): SchemaAddon => ({
  name: 'schema',
  // Cast, as the type lists both readers here.
  readers: {
    json(this: Call, aSchema?: StandardSchemaV1) {
      return this.read((content) => parse(content, aSchema), 'application/json');
    },
  } as SchemaReaders,
  // A program may have a reader of its own by this name.
  defaultReaders: {
    jsonWithResponse(aSchema?: StandardSchemaV1) {
      return this.read(
        (content) => withResponse(content, parse(content, aSchema)),
        'application/json',
      );
    },
  },
});
