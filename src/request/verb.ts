import { check } from '../check.js';
import { FULL } from '../host/build.js';
import { tagOf } from './body-kinds.js';
import { isUrl } from './target.js';

/** A `URL`, under a name by which the compiler's message says what is wrong with another object. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars
export interface Path<Hint> extends URL {}

export type BodyFirst = 'The body comes first: .url(path).post(body)';

/**
 * Any body but text that is shaped like a path. `Text` is inferred only from such text: for any other body, a
 * generic one too, it falls back to its constraint.
 */
export type VerbBody<Text> = `/${string}` extends Text
  ? Text | AnyValue
  : [Text] extends [`${string}${' ' | '\t' | '\r' | '\n'}${string}`]
    ? Text
    : BodyFirst;

/** The same as `unknown`, but it lets `Text` be inferred from a union with it. */
type AnyValue = NonNullable<unknown> | null | undefined | void;

/** A body that is a path, or a path that is a body, would be a write to the wrong resource. */
export function checkBodyFirst(method: string, body: unknown, path: unknown = ''): void {
  const isPath = typeof body === 'string' ? /^\/\S*$/.test(body) : tagOf(body) === 'URL';
  const verb = method.toLowerCase();
  const advice = FULL
    ? ` or .${verb}(body, path); to send text that looks like a path, use .body(text)`
    : '';
  check((!FULL || isUrl(path)) && !isPath, 'The path', `in .url(path).${verb}()${advice}`);
}

/** Options in the place of values, as other clients take them, would be left out without a word. */
export function checkValues(path: unknown, values: object = {}): object {
  check(
    !Object.keys(values).length || String(path).includes('{'),
    'Without {name}, the argument',
    FULL ? 'a path alone; for a query, use .query()' : 'a path alone',
  );
  return values;
}
