import type { Addon, CaughtBy, Content } from '../src/index.js';
import { isJsonType, mediaTypeOf } from '../src/response/media-type.js';

/** The reader that `auto()` adds. */
export interface AutoReaders {
  /** JSON, text or a `Blob`, chosen by the content type. An empty body gives `undefined`. */
  data<T = unknown>(): Promise<T | CaughtBy<this>>;
}

/** What `auto()` adds to the type of a client. */
export interface WithAuto {
  readers?: AutoReaders;
}

/** The type of `auto()`. */
export type AutoAddon = Addon<WithAuto>;

const TEXT_TYPE = /^text\/|[/+](xml|(x-)?(javascript|yaml|ndjson|www-form-urlencoded))$/;

function parse(content: Content): unknown {
  const { bytes, type } = content;
  if (!bytes.length) return undefined;
  if (isJsonType(type)) return content.json();
  // A body of no stated type stays bytes: decoding it could lose some.
  const { essence, value } = mediaTypeOf(type);
  return TEXT_TYPE.test(essence) ? content.text() : new Blob([bytes], { type: value });
}

/**
 * Adds `.data()`, which reads a body according to its content type.
 * @example const data = await api.addon(auto()).get('/report').data();
 */
export const auto = (): AutoAddon => ({
  name: 'auto',
  readers: {
    data<T>() {
      return this.read(parse) as Promise<T>;
    },
  },
});
