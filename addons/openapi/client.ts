// The types of a client that is checked against an API. None of this exists at run time.

import type {
  Absent,
  Addon,
  BaseCall,
  BaseClient,
  CatcherHost,
  Catchers,
  Client,
  Extensions,
  ExtensionsOf,
  WithResponse,
} from '../../src/index.js';
import type { Form, Multipart, UrlEncoded } from './forms.js';
import type {
  BodyOf,
  ErrorDataOf,
  Method,
  Operation,
  PathValues,
  ProblemOf,
  QueryOf,
  ResultOf,
} from './operation.js';

/** What the chain has gathered that holds for any API: the type parameters of `Client`. */
export interface ClientTraits<
  Caught = unknown,
  Context = unknown,
  Added extends Extensions = Extensions,
> {
  caught: Caught;
  context: Context;
  added: Added;
}

/** What the chain has said of the request so far. */
export interface RequestDraft<Path = unknown, Query = unknown, Body = unknown, Sent = unknown> {
  path: Path;
  query: Query;
  body: Body;
  /** In a catcher, the method of the call that failed. */
  method: Sent;
}

type EmptyDraft = RequestDraft<undefined, Record<never, never>, undefined, undefined>;

type Catching<Traits extends ClientTraits, Result> = ClientTraits<
  Traits['caught'] | Result,
  Traits['context'],
  Traits['added']
>;

/** The builder methods that change no type. */
type Setting =
  | 'base'
  | 'headers'
  | 'accept'
  | 'content'
  | 'auth'
  | 'timeout'
  | 'signal'
  | 'maxBytes'
  | 'acceptStatus'
  | 'codec'
  | 'options'
  | 'transport'
  | 'use'
  | 'without';

/** A client whose paths, methods, parameters and bodies are checked against an API's `paths`. */
export type OpenApiClient<
  Paths,
  Traits extends ClientTraits = ClientTraits<never>,
  Draft extends RequestDraft = EmptyDraft,
> = OpenApiBuilder<Paths, Traits, Draft> & {
  [Name in Setting]: (
    ...args: Parameters<BaseClient<never, Traits['context']>[Name]>
  ) => OpenApiClient<Paths, Traits, Draft>;
} & (NonNullable<Traits['added']['methods']> extends { formUrl: unknown }
    ? OpenApiForms<Paths, Traits, Draft>
    : unknown) &
  NonNullable<Traits['added']['methods']>;

type WithBody<Draft extends RequestDraft, Body> = RequestDraft<
  Draft['path'],
  Draft['query'],
  Body,
  Draft['method']
>;

/** The methods of `form()` on an `OpenApiClient`. */
export interface OpenApiForms<Paths, Traits extends ClientTraits, Draft extends RequestDraft> {
  /** Sets a URL-encoded body, which the verb checks. */
  formUrl<const Values extends object | string>(
    values: Values,
  ): OpenApiClient<Paths, Traits, WithBody<Draft, Form<UrlEncoded, Values>>>;
  /** Sets a multipart body, which the verb checks. */
  formData<const Values extends object>(
    values: Values,
  ): OpenApiClient<Paths, Traits, WithBody<Draft, Form<Multipart, Values>>>;
}

/** Ties the catchers' types to an `OpenApiClient`. */
export interface OpenApiClientHost<
  Paths,
  Traits extends ClientTraits,
  Draft extends RequestDraft,
> extends CatcherHost {
  next: OpenApiClient<Paths, Catching<Traits, this['result']>, Draft>;
  replay: Client<Traits['caught'], Traits['context'], Traits['added']>;
  errors: Traits['added']['errors'];
}

/** The methods of an `OpenApiClient` that read or change its types. */
export interface OpenApiBuilder<
  Paths,
  Traits extends ClientTraits,
  Draft extends RequestDraft,
> extends Catchers<OpenApiClientHost<Paths, Traits, Draft>> {
  /** For the types alone: the ordinary client that this one is at run time. */
  readonly '~client': Client<Traits['caught'], Traits['context'], Traits['added']>;
  /** Chooses one of the API's paths, and fills its placeholders. */
  url<Path extends (Draft['path'] extends undefined ? keyof Paths : never)>(
    path: Path,
    ...params: PathValues<Paths[Path & keyof Paths]>
  ): OpenApiClient<Paths, Traits, RequestDraft<Path, Draft['query'], Draft['body'], undefined>>;
  /** Adds to the query. The verb checks that it is complete, and fits that method. */
  query<
    const Values extends (Draft['path'] extends keyof Paths
      ? Partial<QueryOf<Operation<Paths, Draft['path'], Method>>> & object
      : object),
  >(
    values: Values,
  ): OpenApiClient<
    Paths,
    Traits,
    RequestDraft<
      Draft['path'],
      Pick<Draft['query'], Exclude<keyof Draft['query'], keyof Values>> & Values,
      Draft['body'],
      Draft['method']
    >
  >;
  /** Sets the body, which the verb checks. */
  body<const Body>(
    value: Body,
  ): OpenApiClient<
    Paths,
    Traits,
    RequestDraft<Draft['path'], Draft['query'], Body, Draft['method']>
  >;
  /** Sets a JSON body, which the verb checks. */
  json: OpenApiBuilder<Paths, Traits, Draft>['body'];
  context<Values extends object>(
    values: Values,
  ): OpenApiClient<
    Paths,
    ClientTraits<
      Traits['caught'],
      Pick<Traits['context'], Exclude<keyof Traits['context'], keyof Values>> & Values,
      Traits['added']
    >,
    Draft
  >;
  addon<Addons extends readonly (Addon<Extensions, Traits['context']> | Absent)[]>(
    ...addons: Addons | (Addon<Extensions, Traits['context']> | Absent)[]
  ): OpenApiClient<
    Paths,
    ClientTraits<Traits['caught'], Traits['context'], Traits['added'] & ExtensionsOf<Addons>>,
    Draft
  >;
  toUrl(): string;
  get: Verb<Paths, Traits, Draft, 'get'>;
  head: Verb<Paths, Traits, Draft, 'head'>;
  delete: Verb<Paths, Traits, Draft, 'delete'>;
  post: VerbWithBody<Paths, Traits, Draft, 'post'>;
  put: VerbWithBody<Paths, Traits, Draft, 'put'>;
  patch: VerbWithBody<Paths, Traits, Draft, 'patch'>;
  /** Sends with any method of the path, or in a catcher with that of the call that failed. */
  send: Draft['method'] extends Method
    ? () => CallTo<Paths, Traits, Draft['path'], Draft['method']>
    : <Name extends Uppercase<Method>>(
        method: Name &
          Unless<Problem<Paths, Draft, Draft['path'], Lowercase<Name>, Draft['body']>, unknown>,
      ) => CallTo<Paths, Traits, Draft['path'], Lowercase<Name>>;
}

/** `Type`, or if there is a problem a type that fits nothing and shows it in the compiler's message. */
type Unless<Found, Type> = [Found] extends [never] ? Type : { problem: Found };

type Problem<Paths, Draft extends RequestDraft, Path, Name, Body> = ProblemOf<
  Operation<Paths, Path, Name>,
  Draft['query'],
  Body
>;

/** A path as a verb's argument, where its placeholders could not be filled. */
type PathArgument<Paths, Draft extends RequestDraft, Path, Name, Body> = Path &
  Unless<
    Path extends `${string}{${string}`
      ? 'Use .url(path, params)'
      : Problem<Paths, Draft, Path, Name, Body>,
    unknown
  >;

type Verb<
  Paths,
  Traits extends ClientTraits,
  Draft extends RequestDraft,
  Name,
> = Draft['path'] extends undefined
  ? <Path extends keyof Paths>(
      path: Path & Unless<Problem<Paths, Draft, Path, Name, Draft['body']>, unknown>,
      ...values: PathValues<Paths[Path]>
    ) => CallTo<Paths, Traits, Path, Name>
  : Unless<
      Problem<Paths, Draft, Draft['path'], Name, Draft['body']>,
      () => CallTo<Paths, Traits, Draft['path'], Name>
    >;

/** The body that the chain has set, if that is a form. No verb replaces one. */
type FormIn<Draft extends RequestDraft> = [Draft['body']] extends [Form] ? Draft['body'] : never;

type VerbWithBody<
  Paths,
  Traits extends ClientTraits,
  Draft extends RequestDraft,
  Name,
> = Draft['path'] extends undefined
  ? <Path extends keyof Paths>(
      body:
        | NoInfer<BodyOf<Operation<Paths, Path, Name>>>
        | ([FormIn<Draft>] extends [never] ? never : undefined),
      path: PathArgument<Paths, Draft, Path, Name, FormIn<Draft>>,
    ) => CallTo<Paths, Traits, Path, Name>
  : Unless<
      Problem<Paths, Draft, Draft['path'], Name, FormIn<Draft>>,
      (
        ...body: [Problem<Paths, Draft, Draft['path'], Name, Draft['body']>] extends [never]
          ? [body?: BodyOf<Operation<Paths, Draft['path'], Name>>]
          : [body: Exclude<BodyOf<Operation<Paths, Draft['path'], Name>>, undefined>]
      ) => CallTo<Paths, Traits, Draft['path'], Name>
    >;

type CallTo<Paths, Traits extends ClientTraits, Path, Name> = OpenApiCall<
  Paths,
  Traits,
  RequestDraft<Path, QueryOf<Operation<Paths, Path, Name>>, never, Name>
>;

type OperationOf<Paths, Draft extends RequestDraft> = Operation<
  Paths,
  Draft['path'],
  Draft['method']
>;

/** A call to one operation: `.json()` and each catcher's `error.data` have the API's types. */
export type OpenApiCall<
  Paths,
  Traits extends ClientTraits,
  Draft extends RequestDraft,
> = OpenApiReaders<Paths, Traits, Draft> &
  Omit<BaseCall<Traits['caught']>, keyof Catchers<CatcherHost> | 'json' | 'jsonWithResponse'> &
  NonNullable<Traits['added']['readers']>;

/** Ties the catchers' types to an `OpenApiCall`. */
export interface OpenApiCallHost<
  Paths,
  Traits extends ClientTraits,
  Draft extends RequestDraft,
> extends CatcherHost {
  next: OpenApiCall<Paths, Catching<Traits, this['result']>, Draft>;
  replay: OpenApiClient<Paths, Traits, Draft>;
  errors: Traits['added']['errors'];
  data: ErrorDataOf<OperationOf<Paths, Draft>>;
}

/** The members of an `OpenApiCall` that have the API's types. */
export interface OpenApiReaders<
  Paths,
  Traits extends ClientTraits,
  Draft extends RequestDraft,
> extends Catchers<OpenApiCallHost<Paths, Traits, Draft>> {
  /** Parses the body as JSON. Its type comes from the API, and is not checked at run time. */
  json(): Promise<ResultOf<OperationOf<Paths, Draft>> | Traits['caught']>;
  /** Like `.json()`, and gives the response too. */
  jsonWithResponse(): Promise<WithResponse<ResultOf<OperationOf<Paths, Draft>>> | Traits['caught']>;
}
