import type { Connection } from './connection.js';

/** An option of the readers of JSON. */
export interface UntilOption<Item> {
  /**
   * How a whole answer ends: with text such as `'[DONE]'`, or with an item for which this function gives `true`.
   * A stream that ends before that is a `NetworkError`.
   * @example until: ({ event }) => event === 'message_stop'
   */
  until?:
    string | ((item: Item) => boolean | undefined | PromiseLike<boolean | undefined>) | undefined;
}

/** Fails on a provider's error, which has no member but `error`. A reply of JSON-RPC has an `id` too. */
export function refuseError(
  connection: Connection,
  text: string,
  data: unknown,
  isNamed?: boolean,
): void {
  const hasError = (data as { error?: unknown } | null)?.error;
  if (isNamed || (hasError && Object.keys(data!).length === 1))
    throw connection.parseError('an error in mid-stream', text, { data });
}
