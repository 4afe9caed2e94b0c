import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Addon, Call, CaughtBy, Content } from '../../src/index.js';
import { type SchemaError, validate } from '../kit/index.js';

/** The reader that `schema()` adds on `hawser/core`, which has no `.jsonWithResponse()`. */
export interface CoreSchemaReaders {
  /**
   * Parses the body as JSON, validates it, and gives the schema's output.
   * @example const user = await api.get('/users/1').json(User);
   */
  json<Schema extends StandardSchemaV1>(
    schema: Schema,
  ): Promise<StandardSchemaV1.InferOutput<Schema> | CaughtBy<this>>;
}

/** What `schema()` adds to the type of a client of `hawser/core`. */
export interface WithCoreSchema {
  readers?: CoreSchemaReaders;
  errors?: { SchemaError: SchemaError };
}

export const parse = async (content: Content, aSchema?: StandardSchemaV1): Promise<unknown> =>
  aSchema ? validate(aSchema, await content.json(), content.request) : content.json();

/** Lets `.json(aSchema)` validate with any Standard Schema: zod, valibot, arktype and others. */
export const schema = (): Addon<WithCoreSchema> => ({
  name: 'schema',
  readers: {
    json(this: Call, aSchema?: StandardSchemaV1) {
      return this.read((content) => parse(content, aSchema), 'application/json');
    },
  },
});
