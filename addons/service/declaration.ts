import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Absent, Addon, Client, HTTPError, PathParams } from '../../src/index.js';

type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;

/** What a handler for a successful status gets. Its members are those of an `HTTPError`. */
export interface Success {
  status: number;
  /** The body: parsed if its media type is JSON, else text. The `response` schema does not apply. */
  data: unknown;
  response: Response;
}

/** Handlers by status. What they return joins the method's result. */
export type StatusHandlers = {
  [Status in `2${Digit}${Digit}`]?: (success: Success) => unknown;
} & {
  [Status in `${3 | 4 | 5}${Digit}${Digit}`]?: (error: HTTPError, request: Client) => unknown;
};

/** One operation of an API. */
export interface Endpoint {
  method: string;
  /** Appended to the client's URL. Its `{name}` placeholders are the call's `params`. */
  path: string;
  query?: StandardSchemaV1 | undefined;
  headers?: StandardSchemaV1 | undefined;
  body?: StandardSchemaV1 | undefined;
  response?: StandardSchemaV1 | undefined;
  /** Added to the client's, for this endpoint alone. */
  addons?: readonly (Addon | Absent)[] | undefined;
  on?: StatusHandlers | undefined;
}

/** Endpoints by name, and groups of them. */
export interface Endpoints {
  readonly [name: string]: Endpoint | Endpoints;
}

/** A member of the input: optional if its schema takes `undefined`, or for a query or headers `{}`. */
type Field<Declared, Name extends string, Empty> =
  Declared extends Record<Name, infer Schema extends StandardSchemaV1>
    ? [Extract<Empty, StandardSchemaV1.InferInput<Schema>>] extends [never]
      ? { [Key in Name]: StandardSchemaV1.InferInput<Schema> }
      : { [Key in Name]?: StandardSchemaV1.InferInput<Schema> }
    : { [Key in Name]?: never };

type Params<Path extends string> =
  [] extends PathParams<Path> ? { params?: PathParams<Path>[0] } : { params: PathParams<Path>[0] };

type Nothing = Record<never, never>;

/** What an endpoint's method takes. */
export type InputOf<Declared extends { path: string }> = Params<Declared['path']> &
  Field<Declared, 'query', Nothing | undefined> &
  Field<Declared, 'headers', Nothing | undefined> &
  Field<Declared, 'body', undefined> & { signal?: AbortSignal | undefined };

type Handled<Handler> = Handler extends (...args: never[]) => infer Result
  ? Awaited<Result>
  : never;

/** What an endpoint's method gives. */
export type OutputOf<Declared> =
  | (Declared extends { response: infer Schema extends StandardSchemaV1 }
      ? StandardSchemaV1.InferOutput<Schema>
      : unknown)
  | (Declared extends { on: infer Handlers } ? Handled<Handlers[keyof Handlers]> : never);

/** The methods that a declaration gives. */
export type Service<Declared, Caught = never> = {
  readonly [Name in keyof Declared]: Declared[Name] extends { method: string; path: string }
    ? (
        ...input: Nothing extends InputOf<Declared[Name]>
          ? [input?: InputOf<Declared[Name]>]
          : [input: InputOf<Declared[Name]>]
      ) => Promise<OutputOf<Declared[Name]> | Caught>
    : Service<Declared[Name], Caught>;
};

/** What `typed()` gives. Under this name, your declarations need not reach a package that Hawser depends on. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Typed<T> extends StandardSchemaV1<T> {}

/**
 * Stands where a schema would, for a type with no check at run time.
 * @example { method: 'GET', path: '/users', response: typed<User[]>() }
 */
export const typed = <T>(): Typed<T> => ({
  '~standard': { version: 1, vendor: 'hawser', validate: (value) => ({ value: value as T }) },
});
