import type { StandardSchemaV1 } from '@standard-schema/spec';
import { check, MAX_DELAY } from '../../../src/check.js';
import { FULL } from '../../../src/host/build.js';
import type { Call } from '../../../src/index.js';
import { checkSchema } from '../../kit/schemas.js';
import { aCount, aNumber, type Rule } from '../options.js';

/** The rules for the options of every stream reader. */
export const streamRules = () => ({ idleTimeout: aNumber(1, MAX_DELAY), maxLineBytes: aCount(1) });

/** The arguments of a reader that takes a schema, options, or both. */
export function schemaAndOptions<Options>(
  first: StandardSchemaV1 | Options | undefined,
  second: Options | undefined,
): [StandardSchemaV1 | undefined, Options] {
  const hasSchema = second !== undefined || '~standard' in Object(first);
  const schema = (hasSchema ? first : undefined) as StandardSchemaV1 | undefined;
  if (FULL && schema !== undefined) checkSchema(schema);
  return [schema, ((hasSchema ? second : first) ?? {}) as Options];
}

/** The request is already under way, so a bad argument must also end the call, or its body stays open. */
export function checked<Item>(
  call: Call,
  read: () => AsyncIterableIterator<Item>,
): AsyncIterableIterator<Item> {
  try {
    return read();
  } catch (error) {
    call
      .open(() => {
        throw error;
      })
      .catch(() => {});
    throw error;
  }
}

export const aLastItem: Rule = (value, name) =>
  check(
    typeof value === 'function' || (typeof value === 'string' && value.trim()),
    name,
    "text such as '[DONE]', or a function that knows the last item",
  );
