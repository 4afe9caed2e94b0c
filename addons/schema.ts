import type { StandardSchemaV1 } from '@standard-schema/spec';
import { FULL } from '../src/host/build.js';
import { nativeOf } from '../src/host/direct-body.js';
import type { Addon, CaughtBy, Content, WithResponse } from '../src/index.js';
import { checkSchema, isSchemaError, SchemaError, validate } from './kit/schemas.js';

export { isSchemaError, SchemaError };
export type { SchemaIssue } from './kit/schemas.js';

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

async function parseChecked(
  content: Content,
  aSchema: StandardSchemaV1 | undefined,
): Promise<unknown> {
  if (FULL && aSchema !== undefined) checkSchema(aSchema);
  return aSchema ? validate(aSchema, await content.json(), content.request) : content.json();
}

/** Lets `.json(aSchema)` validate with any Standard Schema: zod, valibot, arktype and others. */
export const schema = (): SchemaAddon => ({
  name: 'schema',
  readers: {
    json(aSchema?: StandardSchemaV1) {
      return this.read((content) => parseChecked(content, aSchema), 'application/json');
    },
    jsonWithResponse(aSchema?: StandardSchemaV1) {
      return this.read(
        async (content) => ({
          data: await parseChecked(content, aSchema),
          response: nativeOf(content.response),
        }),
        'application/json',
      );
    },
  },
});
