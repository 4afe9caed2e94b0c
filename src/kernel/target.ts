import type { Field } from '../http/fields.js';

/** A URL in the pieces that the builder changes separately. */
export interface Target {
  /** Everything before the query. */
  readonly path: string;
  readonly query: readonly Field[];
  /** `path` with its `{name}` placeholders unfilled, if it had any. */
  readonly template?: string | undefined;
}

/** What `.query()` takes: an object, pairs, `URLSearchParams` or ready-made text. */
export type QueryValues = string | object;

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

/** A URL as text. */
export function joinUrl({ path, query }: Target): string {
  const search = query
    .map(({ text }) => text)
    .filter((text) => text !== undefined)
    .join('&');
  return search ? `${path}?${search}` : path;
}
