/** The tag that a form should have. Those of React Native and happy-dom have none. */
export function untaggedForm(value: unknown): string | undefined {
  if (!(value as Partial<FormData> | undefined)?.append) return undefined;
  if (value instanceof URLSearchParams) return 'URLSearchParams';
  return value instanceof FormData || value!.constructor?.name === 'FormData'
    ? 'FormData'
    : undefined;
}

/** React Native's `FormData` takes a file as an object with its `uri` and `type`. */
export const isFileByUri = (value: unknown): boolean =>
  'getParts' in FormData.prototype &&
  ['uri', 'type'].every((key) => typeof Reflect.get(Object(value) as object, key) === 'string');
