import { check } from '../check.js';
import { FULL } from '../host/build.js';
import type { Settings } from '../settings.js';
import { type Field, joinFields } from './fields.js';
import { addQuery } from './query.js';
import { ABSOLUTE, LOGIN, originOf, percentEncode } from './url.js';

/** A URL in the pieces that the builder changes separately. */
export interface Target {
  /** Everything before the query. */
  readonly path: string;
  readonly query: readonly Field[];
  /** `path` with its `{name}` placeholders unfilled, if it had any. */
  readonly template?: string | undefined;
  /** The base's own query, as text. */
  readonly baseQuery?: string | undefined;
}

type Placeholders<Path extends string> = Path extends `${string}{${infer Name}}${infer Rest}`
  ? | (Name extends '' | `${string}${'"' | ':' | ' ' | ',' | '{'}${string}` ? never : Name)
    | Placeholders<Rest>
  : never;

/** A value that can fill a `{name}` placeholder. */
export type PathValue = string | number | bigint | boolean;

type Unmarked<Name> = Name extends `+${infer Rest}` ? Rest : Name;

/** The argument that a path needs: a value for each of its `{name}` and `{+name}` placeholders. */
export type PathParams<Path extends string> = string extends Path
  ? [params?: object]
  : [Placeholders<Path>] extends [never]
    ? [params?: Record<string, never>]
    : [
        params:
          Record<Unmarked<Placeholders<Path>>, PathValue> | Record<Placeholders<Path>, PathValue>,
      ];

/** A `URL` may be of any realm. An object that merely has an `href` is none. */
export const isUrl = (value: unknown): boolean =>
  typeof value === 'string' || String(value) === (value as URL | undefined)?.href;

export const NO_TARGET: Target = { path: '', query: [] };

/** Joins two parts of a path with one slash. */
function joinPath(base: string, path: string): string {
  if (!base || !path) return base + path;
  while (base.endsWith('/')) base = base.slice(0, -1);
  // URL parsers read a backslash as a slash and skip tabs and line breaks, so under the base "/" any
  // of those at the start could turn a path into "//host".
  return `${base}/${path.replace(/^[/\\\t\r\n]+/, '')}`;
}

/** Gives a link the `user:password@` of the base that it replaces, unless it has its own. */
const withLoginOf = (base: string, link: string): string =>
  LOGIN.test(link) ? link : link.replace(/^[^/]*\/\//, (start) => LOGIN.exec(base)?.[0] ?? start);

/** A placeholder, or a list of RFC 6570 such as `{?a,b}`, which is refused. Braces around JSON or a glob are data. */
const PLACEHOLDER = /\{([^{}":, ]+|[?&#/;+][^{}]+)\}/g;

/** A name in another syntax: `:name`, `$name`, `<name>`, `[name]`, `{{name}}`, or RFC 6570's `{a,b}` and `{a:3}`. */
const OTHER_SYNTAX = /(?:(?:^|[/=])[:$]|[<[]|(\{\{)|\{(?=\w+[,:]))(\w+)/g;

function fill(path: string, values: Record<string, unknown>): string {
  if (FULL && !/[{:$<[]/.test(path)) return path;
  // A value for such a name would be left out without a word.
  for (const [, isDoubled, name = ''] of path.matchAll(OTHER_SYNTAX)) {
    const isUsed = !isDoubled && path.includes(`${name}}`);
    check(
      isUsed || !Object.hasOwn(values, name),
      `The placeholder for "${name}"`,
      `written as {${name}}`,
    );
  }
  return path.replace(PLACEHOLDER, (placeholder, name: string) => {
    const keepsSlashes = name[0] === '+' && values[name] === undefined;
    const value = values[keepsSlashes ? name.slice(1) : name] ?? '';
    const segments = keepsSlashes && typeof value === 'string' ? value.split('/') : [value];
    // An empty segment, "." and ".." would name another resource.
    check(
      segments.every((part) => Object(part) !== part && !/^\.{0,2}$/.test(part as string)) &&
        !(FULL && Number.isNaN(value)),
      FULL && keepsSlashes ? `Each segment of ${placeholder}` : placeholder,
      FULL ? 'given a number, or text other than "", "." and ".."' : 'a valid value',
    );
    return segments.map((part) => percentEncode(`${part as string}`)).join('/');
  });
}

/**
 * Joins a path to a URL. A link on the same origin replaces its path and query. A fragment is dropped.
 * @param values For the placeholders. A base has none, so its braces stay.
 */
export function appendUrl(
  { path, query, template, baseQuery }: Target,
  url: string | URL,
  values?: object,
): Target {
  if (FULL) check(isUrl(url), 'The URL', 'a string or a URL');
  const text = ((url as URL).href ?? url).trim();
  // Braces in a `URL` are data: it may be a link that a server gave.
  const filled =
    values && typeof url === 'string' ? fill(text, values as Record<string, unknown>) : text;
  const [, added = '', search = ''] = /([^?#]*)([^#]*)/.exec(filled)!;
  let join = joinPath;
  if (ABSOLUTE.test(added)) {
    check(
      originOf(added) === originOf(path || added),
      'The URL',
      "on the base's origin; use .base() for another",
    );
    join = FULL ? withLoginOf : (_, link) => link;
    if (path) query = [];
  }
  if (template ?? filled !== text) template = join(template ?? path, text.split(/[?#]/)[0]!);
  return {
    path: join(path, added),
    query: search ? addQuery(query, search) : query,
    template,
    baseQuery: baseQuery ?? search,
  };
}

/** A client's URL as text, with its query in the client's style. */
export function urlOf({ target: { path, query }, fieldStyle }: Settings): string {
  const search = joinFields(query, fieldStyle);
  return search ? `${path}?${search}` : path;
}
