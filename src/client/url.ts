import { check } from '../check.js';
import { addPairs, encode, newQuery, type Query, toPairs } from './query.js';
import type { FieldStyle } from './values.js';

/** A URL in the parts that the builder changes separately. */
export interface Target {
  /** Everything before the query. */
  readonly path: string;
  readonly query: Query;
  /** `path` with its `{name}` placeholders unfilled, if it had any. */
  readonly template?: string | undefined;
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

export const ABSOLUTE = /^[a-z][a-z\d+.-]*:\/\//i;

/** Parses a URL as `fetch` would. The runtime's own error is not passed on: it quotes the URL. */
export function parseUrl(url: string): URL {
  try {
    const { document, location } = globalThis as Partial<typeof globalThis>;
    return new URL(url, document?.baseURI ?? location?.href);
  } catch {
    throw new TypeError('The URL must be valid, and absolute where there is no location');
  }
}

/** A URL without its credentials, its query and a `data:` URL's content: the part that is safe to log. */
export const describeUrl = (url: string): string =>
  url
    .replace(/[?#].*/s, '')
    .replace(/\/\/[^/]*@/, '//')
    .replace(/^(data:[^,]*),.*/is, '$1');

/** The scheme and host. `URL.origin` will not do: it is "null" for every custom scheme. */
export function originOf(url: string): string {
  const { protocol, host } = parseUrl(url);
  return `${protocol}//${host}`;
}

export function joinUrl({ path, query }: Target, style: FieldStyle | undefined): string {
  const fields = query?.merged() ?? [];
  let search = '';
  for (const { text } of style?.(fields) ?? fields)
    if (text !== undefined) search += (search ? '&' : '?') + text;
  return search === '?' ? path : path + search;
}

/** Gives the part before the query, and the query. A fragment is dropped. */
function splitUrl(url: string): [path: string, query: string] {
  if (!/[?#]/.test(url)) return [url, ''];
  const [, path, query] = /^([^?#]*)\??([^#]*)/.exec(url)!;
  return [path!, query!];
}

/** Anything but a string or a URL throws here, rather than go out as "[object Object]". */
const textOf = (url: string | URL): string => ((url as URL).href ?? url).trim();

export function toTarget(url: string | URL): Target {
  const [path, query] = splitUrl(textOf(url));
  return { path, query: newQuery(query), template: undefined };
}

function joinPath(base: string, path: string): string {
  if (!base || !path) return base + path;
  while (base.endsWith('/')) base = base.slice(0, -1);
  // URL parsers read a backslash as a slash and skip tabs and line breaks, so under the base "/" any
  // of those at the start could turn a path into "//host".
  return `${base}/${path.replace(/^[/\\\t\r\n]+/, '')}`;
}

/** Whether a value makes one segment of a path. An empty one, "." and ".." would name another resource. */
const isSegment = (value: unknown): boolean =>
  Object(value) !== value && !/^\.{0,2}$/.test(String(value));

const fill = (path: string, params?: object): string =>
  path.replace(/\{([^{}":, ]+)\}/g, (placeholder, name: string) => {
    const values = params as Record<string, PathValue> | undefined;
    const keepsSlashes = name[0] === '+' && values?.[name] === undefined;
    const value = values?.[keepsSlashes ? name.slice(1) : name] ?? '';
    const toSegment = (part: PathValue): string => {
      check(
        isSegment(part),
        keepsSlashes ? `Each segment of ${placeholder}` : placeholder,
        'given a value other than "", "." and ".."',
      );
      return encode(String(part));
    };
    return keepsSlashes && typeof value === 'string'
      ? value.split('/').map(toSegment).join('/')
      : toSegment(value);
  });

/** The start of a URL, up to the end of its `user:password@`. */
const CREDENTIALS = /^[^/]*\/\/[^/\\]*@/;

/** Gives a link the credentials of the base that it replaces, unless it has its own. */
function withCredentialsOf(base: string, link: string): string {
  const start = !CREDENTIALS.test(link) && CREDENTIALS.exec(base)?.[0];
  return start ? link.replace(/^[^/]*[/\\]+/, () => start) : link;
}

/** Most paths have nothing to trim, fill or split, and one test of that is quicker than all three. */
const PLAIN_PATH = /^\/\w[\w./-]*$/;

export function appendUrl(base: Target, url: string | URL, params?: object): Target {
  if (typeof url === 'string' && PLAIN_PATH.test(url) && !base.template && !base.path.endsWith('/'))
    return { path: base.path + url, query: base.query, template: undefined };
  const text = textOf(url);
  // Braces in a `URL` are data: it may be a link that a server gave.
  const filled = typeof url === 'string' && text.includes('{') ? fill(text, params) : text;
  const [path, query] = splitUrl(filled);
  let join = joinPath;
  if (base.path && ABSOLUTE.test(path)) {
    check(
      originOf(path) === originOf(base.path),
      'The URL',
      "on the base's origin; use .base() for another",
    );
    join = withCredentialsOf;
    base = { path: base.path, query: undefined };
  }
  return {
    path: join(base.path, path),
    query: query ? addPairs(base.query, toPairs(`?${query}`)) : base.query,
    template:
      filled === text && !base.template
        ? undefined
        : join(base.template ?? base.path, splitUrl(text)[0]),
  };
}
