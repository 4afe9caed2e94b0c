const ids = new WeakMap<object, number>();
let lastId = 0;

/** What stands for a value in a key: a primitive by its value, and an object by its identity. */
export function identityOf(value: unknown): string | number {
  if (Object(value) !== value) return `${typeof value} ${String(value)}`;
  const id = ids.get(value as object) ?? ++lastId;
  ids.set(value as object, id);
  return id;
}

/** The same for two records whose values are identical, name by name. */
export const keyOfRecord = (record: Record<string, unknown>): string =>
  JSON.stringify(
    Object.keys(record)
      .sort()
      .map((name) => [name, identityOf(record[name])]),
  );
