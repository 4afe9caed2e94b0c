import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Addon, Call, CaughtBy, Content, WithResponse } from '../../src/index.js';
import { checkSchema, directBodyOf, isSchemaError, SchemaError, validate } from '../kit/index.js';
import type { CoreSchemaReaders } from './plain.js';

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

async function parseChecked(
  content: Content,
  aSchema: StandardSchemaV1 | undefined,
): Promise<unknown> {
  if (aSchema !== undefined) checkSchema(aSchema);
  return aSchema ? validate(aSchema, await content.json(), content.request) : content.json();
}

/** Lets `.json(aSchema)` validate with any Standard Schema: zod, valibot, arktype and others. */
export const schema = (): SchemaAddon => ({
  name: 'schema',
  // The type lists both readers under `readers`, but one of them is under `defaultReaders`. Hence the cast.
  readers: {
    json(this: Call, aSchema?: StandardSchemaV1) {
      return this.read((content) => parseChecked(content, aSchema), 'application/json');
    },
  } as SchemaAddon['readers'] & object,
  // A default, so that it does not replace a reader of this name from the user's own addon.
  defaultReaders: {
    jsonWithResponse(aSchema?: StandardSchemaV1) {
      return this.read(
        async (content) => ({
          data: await parseChecked(content, aSchema),
          response: directBodyOf(content.response)?.toNative() ?? content.response,
        }),
        'application/json',
      );
    },
  },
});
