// Checks what `.formUrl()` or `.formData()` was given against an operation's schema for that form.
import type { AsWritten } from './markers.js';

export type UrlEncoded = 'application/x-www-form-urlencoded';
export type Multipart = 'multipart/form-data';

/** A form as the body of a request that is being built. */
export interface Form<Type extends string = string, Values = unknown> {
  '~form': Type;
  values: Values;
}

/** A description calls a file a string, and `jsonPart()` stands for any value. */
type FileIn<Type> = Type extends Multipart ? Blob | ArrayBuffer | ArrayBufferView : never;

/** A `FileList`, in words that need no DOM library. */
type FilesIn<File> = File extends Blob ? ArrayLike<Blob> : never;

/** What `form()` can write in place of a value of the schema's. */
type Field<Schema, File> =
  | File
  | (Schema extends readonly (infer Item)[]
      ? readonly Field<Item, File>[] | ReadonlySet<Field<Item, File>> | FilesIn<File>
      : Schema extends object
        ? { [Key in keyof Schema]: Field<Schema[Key], File> }
        : Schema extends undefined
          ? null | undefined
          : string extends Schema
            ? Schema | Date | URL
            : Schema);

type KeysOf<Schema> = Schema extends object ? keyof Schema : never;
type ValueAt<Schema, Key> = Schema extends object
  ? Key extends keyof Schema
    ? Schema[Key]
    : never
  : never;

/** The names, at any depth, that the schema does not have. */
type Strays<Values, Schema> = unknown extends Schema | Values
  ? never
  : Values extends Blob | ArrayBuffer | ArrayBufferView | Date | URL | ArrayLike<Blob>
    ? never
    : Values extends Iterable<infer Item> & object
      ? Strays<Item, ValueAt<Schema, number>>
      : Values extends object
        ? string extends keyof Values
          ? never
          : {
              [Key in keyof Values]-?: Key extends KeysOf<Schema>
                ? Strays<Values[Key], ValueAt<Schema, Key>>
                : Key;
            }[keyof Values]
        : never;

/** Text, pairs, a `FormData` or a record of any names say nothing of their fields. */
type IsUnchecked<Values> = [Values] extends [string | Iterable<unknown>]
  ? true
  : string extends keyof Values
    ? true
    : false;

type ProblemWith<Values, Schema, File> = [Values] extends [Field<Schema, File>]
  ? [Strays<Values, Schema>] extends [never]
    ? never
    : `The form has no field ${Strays<Values, Schema> & string}`
  : 'A field of the form is missing or has the wrong type';

/** What is wrong with sending a form to an operation that takes this content; `never` if nothing is. */
export type FormProblem<Content, Given extends Form> = [Content] extends [never]
  ? 'The operation takes no body'
  : [keyof Content & `${Given['~form']}${string}`] extends [never]
    ? [keyof Content & `${string}*${string}`] extends [never]
      ? `The operation takes no ${Given['~form']}`
      : never
    : IsUnchecked<Given['values']> extends true
      ? never
      : ProblemWith<
          Given['values'],
          AsWritten<Content[keyof Content & `${Given['~form']}${string}`]>,
          FileIn<Given['~form']>
        >;
