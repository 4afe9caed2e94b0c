// With --read-write-markers, openapi-typescript wraps read-only and write-only members in these two types.

interface Read<Type = unknown> {
  readonly $read: Type;
}
interface Write<Type = unknown> {
  readonly $write: Type;
}

/** A type without its markers, and without the members that are marked as `Hidden`. */
type Unmarked<Type, Hidden> = Type extends Read<infer Inner> | Write<infer Inner>
  ? Unmarked<Inner, Hidden>
  : Type extends readonly unknown[]
    ? { [Index in keyof Type]: Unmarked<Type[Index], Hidden> }
    : Type extends object
      ? {
          [Key in keyof Type as IsMarked<Type[Key], Hidden> extends true ? never : Key]: Unmarked<
            Type[Key],
            Hidden
          >;
        }
      : Type;

type IsMarked<Member, Marker> = [NonNullable<Member>] extends [never]
  ? false
  : [NonNullable<Member>] extends [Marker]
    ? true
    : false;

/** A type that has no markers stays itself, and keeps its name in an editor. */
type Without<Type, Hidden> = [Type] extends [Unmarked<Type, never>] ? Type : Unmarked<Type, Hidden>;

/** A schema as a response has it. */
export type AsRead<Type> = Without<Type, Write>;

/** A schema as a request has it. */
export type AsWritten<Type> = Without<Type, Read>;
