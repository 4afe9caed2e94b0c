import type { StandardSchemaV1 } from '@standard-schema/spec';
import { check } from '../../src/check.js';
import { HawserError, type HawserRequest, isHawserError } from '../../src/index.js';

/** One way in which a value fails its schema, as Standard Schema describes it. */
export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

const MAX_PATHS_SHOWN = 5;

const pathOf = ({ path = [] }: SchemaIssue): string =>
  // Keys come from the data, so they are quoted: a line break in one must not start a log line.
  JSON.stringify(
    Array.from(path, (part) => String(typeof part === 'object' ? part.key : part)).join('.') ||
      '(root)',
  ).slice(1, -1);

/** A value does not match its schema. The message names the failing paths, but no values. */
export class SchemaError extends HawserError {
  override readonly name = 'SchemaError';
  /** The schema's own issues. Left out of logs and JSON, as they may quote values. */
  declare readonly issues: readonly SchemaIssue[];
  /** The value that failed. */
  declare readonly data: unknown;

  constructor(
    request: HawserRequest,
    issues: readonly SchemaIssue[],
    data: unknown,
    subject = 'response',
  ) {
    const paths = [...new Set(Array.from(issues, pathOf))];
    const shown = paths.slice(0, MAX_PATHS_SHOWN).join(', ');
    const more =
      paths.length > MAX_PATHS_SHOWN ? ` and ${paths.length - MAX_PATHS_SHOWN} more` : '';
    super(request, `has a ${subject} that fails its schema at ${shown}${more}`, { issues, data });
  }
}

/** Whether `error` is a {@link SchemaError}. */
export const isSchemaError = (error: unknown): error is SchemaError =>
  isHawserError(error, 'SchemaError');

/** Throws a `TypeError` for anything but a Standard Schema. It serves as a rule of `checkOptions` too. */
export function checkSchema(schema: unknown, name = 'The schema'): void {
  const standard = (schema as Partial<StandardSchemaV1> | undefined)?.['~standard'];
  check(typeof standard?.validate === 'function', name, 'a Standard Schema');
}

/**
 * Gives the schema's output, or rejects with a `SchemaError`.
 * @param subject What the error's message calls the data, in place of "response".
 */
export async function validate(
  schema: StandardSchemaV1,
  data: unknown,
  request: HawserRequest,
  subject?: string,
): Promise<unknown> {
  const result = await schema['~standard'].validate(data);
  // Only `issues` marks a failure: some libraries give a `value` with it.
  if (result.issues) throw new SchemaError(request, result.issues, data, subject);
  return result.value;
}
