// Reads the parts of one operation out of the `paths` type that openapi-typescript generates.
import type { SendableBody } from '../../src/index.js';
import type { Form, FormProblem } from './forms.js';
import type { AsRead, AsWritten } from './markers.js';

export type Method = 'get' | 'head' | 'delete' | 'post' | 'put' | 'patch' | 'options' | 'trace';

type Member<Type, Key> = Key extends keyof Type ? NonNullable<Type[Key]> : never;

/** `never` if the path has no such method. */
export type Operation<Paths, Path, Name> = Member<Member<Paths, Path>, Name>;

type ParametersIn<Op, Place> = Op extends { parameters: infer All } ? Member<All, Place> : never;

/** The values for a path's placeholders, which all its operations share. */
export type PathValues<Item> = [ParametersIn<Member<Item, Method>, 'path'>] extends [never]
  ? []
  : [params: ParametersIn<Member<Item, Method>, 'path'>];

/** Also takes read-only lists, which is how a literal is inferred. */
type Loose<Type> = Type extends readonly (infer Item)[]
  ? readonly Loose<Item>[]
  : Type extends object
    ? { [Key in keyof Type]: Loose<Type[Key]> }
    : Type;

export type QueryOf<Op> = Op extends unknown
  ? [ParametersIn<Op, 'query'>] extends [never]
    ? Record<never, never>
    : Loose<ParametersIn<Op, 'query'>>
  : never;

type JsonType<Content> = keyof Content & `${string}json${string}`;

type BodyIn<Content> = [Content] extends [never]
  ? undefined
  : | AsWritten<Content[JsonType<Content>]>
    | (keyof Content extends JsonType<Content> ? never : SendableBody);

/** Includes `undefined` if the operation needs no body. */
export type BodyOf<Op> =
  | BodyIn<Member<Member<Op, 'requestBody'>, 'content'>>
  | (Op extends { requestBody: object } ? never : undefined);

type DataIn<Reply> = Reply extends { content: infer Content }
  ? [JsonType<Content>] extends [never]
    ? '*/*' extends keyof Content
      ? AsRead<Content['*/*']>
      : unknown
    : AsRead<Content[JsonType<Content>]>
  : undefined;

type Replies<Op> = Member<Op, 'responses'>;
type SuccessStatus = 200 | 201 | 202 | 203 | 204 | 205 | 206 | 207 | 208 | 226 | '2XX';

/** The JSON of any successful response. */
export type ResultOf<Op> = [keyof Replies<Op> & SuccessStatus] extends [never]
  ? DataFor<Replies<Op>, 200>
  : DataIn<Member<Replies<Op>, SuccessStatus>>;

/** A status's own response, else that of its class (`4XX`), else the default one. */
type DataFor<All, Status> = Status extends keyof All
  ? DataIn<All[Status]>
  : `${Status & number}` extends `${infer Class}${string}`
    ? `${Class}XX` extends keyof All
      ? DataIn<All[`${Class}XX`]>
      : 'default' extends keyof All
        ? DataIn<All['default']>
        : unknown
    : unknown;

type NumberIn<Text> = Text extends `${infer Value extends number}` ? Value : never;
type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;

/** Spans every registered error status, so that `4XX` and `default` can apply to each. */
type ErrorStatus = NumberIn<`${40 | 41 | 42 | 50 | 51}${Digit}`> | 431 | 451;

/** The type of `error.data` by status. */
export type ErrorDataOf<Op> = {
  [Status in ErrorStatus | keyof Replies<Op>]: DataFor<Replies<Op>, Status>;
};

/** What is wrong with sending this query and body to an operation; `never` if nothing is. */
export type ProblemOf<Op, Query, Body> = [Op] extends [never]
  ? 'The path has no such method'
  : [Exclude<keyof Query, keyof QueryOf<Op>>] extends [never]
    ? [Query] extends [QueryOf<Op>]
      ? [Body] extends [never]
        ? never
        : [Body] extends [Form]
          ? FormProblem<Member<Member<Op, 'requestBody'>, 'content'>, Body>
          : [Body] extends [Loose<BodyOf<Op>> | BodyOf<Op>]
            ? never
            : 'The body is missing or does not fit the operation'
      : 'A query parameter is missing or has the wrong type'
    : `The operation has no query parameter ${Exclude<keyof Query, keyof QueryOf<Op>> & string}`;
