import { checkCount, type Field, fieldNamed } from './schema.js';

export interface Link {
  '@id': string;
}

type Name<T> = Exclude<keyof T & string, '@id'>;
type Item<Value> = NonNullable<Value> extends readonly (infer Each)[] ? Each : NonNullable<Value>;

/** What to load of one object. */
export interface Selection<T> {
  /** Only these properties, the included ones and `@id`. */
  select?: { [K in Name<T>]?: true };
  /** Follows links, and narrows objects and lists. */
  include?: { [K in Name<T>]?: true | Inclusion<T[K]> };
  omit?: readonly Name<T>[];
}

type Inclusion<Value> = (Item<Value> extends object ? Selection<Item<Value>> : unknown) &
  (NonNullable<Value> extends readonly unknown[] ? { take?: number } : unknown);

/** Rules for every level of a document. */
export interface Rules {
  /**
   * Follows links that `include` does not name.
   * @default false
   */
  includeRelationsByDefault?: boolean;
  /** Links of these names are never followed. */
  stopAt?: readonly string[];
  /** Properties of these names are left out. */
  exclude?: readonly string[];
}

type Get<From, Key> = Key extends keyof From ? From[Key] : undefined;
type Listed<From, Key> = Get<From, Key> extends readonly (infer Each)[] ? Each : never;
type Keys<From, Key> = Get<From, Key> extends object ? keyof Get<From, Key> : never;
type Kept<T, S, R> = Exclude<
  Get<S, 'select'> extends object ? '@id' | Keys<S, 'select'> | Keys<S, 'include'> : keyof T,
  Listed<S, 'omit'> | Listed<R, 'exclude'>
>;

/** What loading a `T` gives under the selection `S` and the rules `R`. */
export type Selected<T, S = object, R = S> = {
  [K in keyof T as K extends Kept<T, S, R> ? K : never]: Loaded<
    T[K],
    K,
    Get<Get<S, 'include'>, K>,
    R
  >;
};

type Loaded<Value, K, S, R> = Value extends readonly (infer Each)[]
  ? Loaded<Each, K, S, R>[]
  : Value extends Link
    ? K extends Listed<R, 'stopAt'>
      ? Link
      : S extends true | object
        ? Selected<Value, S, R>
        : Get<R, 'includeRelationsByDefault'> extends true
          ? Link & Partial<Selected<Value, object, R>> // Where a cycle stops, only the @id is left.
          : Link
    : Value extends object
      ? Selected<Value, S, R>
      : Value;

/** Rejects misspelt keys, which the compiler lets through in an inferred type. */
export type Exact<Given, Allowed> = Given extends readonly unknown[] | string | number | boolean
  ? Given
  : {
      [K in keyof Given]: K extends keyof Extract<Allowed, object>
        ? Exact<Given[K], Extract<Allowed, object>[K]>
        : never;
    };

/** A `Selection` of any document. */
export interface AnySelection {
  select?: object;
  include?: object;
  omit?: readonly string[];
  take?: number;
}

/** Does to the fields what `Selected` does to the type. */
export function applySelection(fields: Field[], selection: AnySelection, rules: Rules): Field[] {
  const { select, include = {}, omit = [] } = selection;
  const included = new Map<string, true | AnySelection>(Object.entries(include));
  const named = [...Object.entries(select ?? {}), ...included]
    .filter(([, on]) => on)
    .map(([name]) => name);
  for (const name of [...named, ...omit]) fieldNamed(fields, name);

  return fields
    .filter(({ name }) => !select || named.includes(name))
    .filter(({ name }) => !omit.includes(name) && !rules.exclude?.includes(name))
    .map((field) => {
      const asked = included.get(field.name);
      const inner = typeof asked === 'object' ? asked : {};
      const follows =
        field.kind === 'link'
          ? (asked ?? rules.includeRelationsByDefault) && !rules.stopAt?.includes(field.name)
          : field.kind === 'nested';
      if (asked && follows && !field.fields) {
        throw new RangeError(`${field.name} is included below the schema's depth`);
      }
      return {
        ...field,
        take: checkCount(inner.take, 'take'),
        fields: follows && field.fields ? applySelection(field.fields, inner, rules) : undefined,
      };
    });
}
