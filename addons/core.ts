// `hawser/core`: the plain client, and the addons that have a plain form for it.
export * from '../src/core.js';
export { type Hooks, hooks } from './hooks/plain.js';
export type { HookState } from './hooks/steps.js';
export type * from './openapi/client.js';
export { openapi } from './openapi/plain.js';
export { retry, type RetryOptions } from './retry/plain.js';
export { isSchemaError } from './kit/index.js';
export {
  type CoreSchemaReaders,
  schema,
  SchemaError,
  type WithCoreSchema,
} from './schema/plain.js';
