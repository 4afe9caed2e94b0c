import type { StandardSchemaV1 } from '@standard-schema/spec';
import {
  type Addon,
  type Call,
  type CaughtBy,
  type Content,
  HawserError,
} from '../../src/index.js';

/** A response does not match its schema. Unlike that of `hawser/addons`, its message does not list the paths. */
export class SchemaError extends HawserError {
  override readonly name = 'SchemaError';
  /** The schema's own issues. Left out of logs and JSON, as they may quote values. */
  declare readonly issues: readonly StandardSchemaV1.Issue[];
  /** The value that failed. */
  declare readonly data: unknown;
}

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

async function parse(content: Content, aSchema?: StandardSchemaV1): Promise<unknown> {
  const data = await content.json();
  const result = aSchema ? await aSchema['~standard'].validate(data) : { value: data };
  if (!result.issues) return result.value;
  throw new SchemaError(content.request, 'has a response that fails its schema', {
    issues: result.issues,
    data,
  });
}

/** Lets `.json(aSchema)` validate with any Standard Schema: zod, valibot, arktype and others. */
export const schema = (): Addon<WithCoreSchema> => ({
  name: 'schema',
  readers: {
    json(this: Call, aSchema?: StandardSchemaV1) {
      return this.read((content) => parse(content, aSchema), 'application/json');
    },
  },
});
