// The plain parts that build a URL.

import { check } from '../../check.js';
import type { Field } from '../../http/fields.js';
import type { Parts } from '../parts.js';
import { pairsOf } from '../request.js';
import { needsHawser } from './refuse.js';

const originOf = (url: string): string => new URL(url, globalThis.location?.href).origin;

/**
 * Matches a URL that may hold a password: it has a scheme and an "@", with no plain host between them. A
 * mistyped URL would show its password in errors.
 */
const MAY_HOLD_PASSWORD = /^\w+:(?!\/\/[\w.-]+(:\d+)?[/?]).*@/;

/** Fills the `{name}` placeholders of a path. Braces around JSON are none, and RFC 6570's `{?a,b}` has no value. */
const fill = (path: string, params?: Record<string, unknown>): string =>
  path.replace(/\{([^{}":, ]+|[?&#/;+][^{}]+)\}/g, (placeholder, name: string) => {
    const value = (params?.[name] ?? '') as string;
    needsHawser(name[0] === '+', placeholder);
    // An empty segment, "." and ".." would name another resource.
    check(Object(value) !== value && !/^\.{0,2}$/.test(value), placeholder, 'a path segment');
    return encodeURIComponent(value);
  });

export const appendUrl: Parts['url'] = ({ path, query }, url, params) => {
  // Braces in a `URL` are data: it may be a link that a server gave.
  const text = (url as URL).href ?? fill((url as string).trim(), params as Record<string, unknown>);
  const [, added, search] = /([^?#]*)([^#]*)/.exec(text) as unknown as [string, string, string];
  needsHawser(MAY_HOLD_PASSWORD.test(text), 'A password');
  if (path && /^\w+:\/\//.test(added)) {
    check(originOf(added) === originOf(path), 'The URL', "on the base's origin");
    path = '';
    query = [];
  }
  // URL parsers read a backslash as a slash and skip tabs, so under the base "/" either could make a "//host".
  path = path && added ? path.replace(/\/*$/, '/') + added.replace(/^[/\\\s]+/, '') : path + added;
  return { path, query: addQuery(query, search) };
};

type Value = Partial<Record<'toJSON' | 'toWellFormed', () => string>>;

/** The fields for one name: first one without text, which removes earlier ones, and then one for each value. */
const fieldsOf = ([name, given]: [string, unknown]): Field[] => [
  { name },
  ...[given].flat().flatMap((item) => {
    if (item == null) return [];
    // Text that was cut inside an emoji cannot be encoded as it is.
    const value =
      (item as Value).toJSON?.() ?? (item as Value).toWellFormed?.() ?? (item as string);
    needsHawser(Object(value) === value, 'A nested query');
    return { name, text: `${encodeURIComponent(name)}=${encodeURIComponent(value)}` };
  }),
];

export const addQuery: Parts['query'] = (query, values) => {
  const added =
    typeof values === 'string'
      ? values
          .replace(/[#\s]/g, encodeURIComponent)
          .replace(/^\?/, '')
          .split('&')
          // Only the name is decoded: React Native's `URLSearchParams` may throw for the value.
          .flatMap((text) =>
            [...new URLSearchParams(text.replace(/=.*/, '='))].map(([name]) => ({ name, text })),
          )
      : pairsOf(values).flatMap(fieldsOf);
  return [...query.filter(({ name }) => !added.some((field) => field.name === name)), ...added];
};
