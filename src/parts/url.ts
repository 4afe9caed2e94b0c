import { check } from '../check.js';
import { ABSOLUTE, originOf, percentEncode } from '../http/url.js';
import type { PathValue, Target } from '../kernel/target.js';
import { addQuery, splitQuery } from './query.js';

/** Gives the part before the query, and the query. A fragment is dropped. */
function splitUrl(url: string): [path: string, query: string] {
  if (!/[?#]/.test(url)) return [url, ''];
  const [, path, query] = /([^?#]*)\??([^#]*)/.exec(url)!;
  return [path!, query!];
}

/** Joins two parts of a path with one slash. */
function joinPath(base: string, path: string): string {
  if (!base || !path) return base + path;
  while (base.endsWith('/')) base = base.slice(0, -1);
  // URL parsers read a backslash as a slash and skip tabs and line breaks, so under the base "/" any
  // of those at the start could turn a path into "//host".
  return `${base}/${path.replace(/^[/\\\t\r\n]+/, '')}`;
}

/** Anything but a string or a URL throws here, rather than go out as "[object Object]". */
const textOf = (url: string | URL): string => ((url as URL).href ?? url).trim();

export function toTarget(url: string | URL): Target {
  const [path, query] = splitUrl(textOf(url));
  return { path, query: splitQuery(query), template: undefined };
}

/** Whether a value makes one segment of a path. An empty one, "." and ".." would name another resource. */
const isSegment = (value: unknown): boolean =>
  Object(value) !== value && !/^\.{0,2}$/.test(String(value));

/** A placeholder, or a list of RFC 6570 such as `{?a,b}`, which is refused. Braces around JSON or a glob are data. */
const PLACEHOLDER = /\{([^{}":, ]+|[?&#/;+][^{}]+)\}/g;

const fill = (path: string, params?: object): string =>
  path.replace(PLACEHOLDER, (placeholder, name: string) => {
    const values = params as Record<string, PathValue> | undefined;
    const keepsSlashes = name[0] === '+' && values?.[name] === undefined;
    const value = values?.[keepsSlashes ? name.slice(1) : name] ?? '';
    const toSegment = (part: PathValue): string => {
      check(
        isSegment(part),
        keepsSlashes ? `Each segment of ${placeholder}` : placeholder,
        'given a value other than "", "." and ".."',
      );
      return percentEncode(String(part));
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

/** Takes `{+name}` too, keeps a base's login on a link, and notes the template for `telemetry()`. */
export function appendUrl(base: Target, url: string | URL, params?: object): Target {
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
    base = { path: base.path, query: [] };
  }
  return {
    path: join(base.path, path),
    query: query ? addQuery(base.query, `?${query}`) : base.query,
    template:
      filled === text && !base.template
        ? undefined
        : join(base.template ?? base.path, splitUrl(text)[0]),
  };
}
