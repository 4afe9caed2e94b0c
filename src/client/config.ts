import type { Absent, Addon } from '../addon.js';
import type { Payload } from '../body/encode.js';
import type { Catcher } from '../call/catchers.js';
import type { FetchOptions } from '../call/request.js';
import type { Middleware } from '../call/stages.js';
import type { Parts } from '../parts.js';
import type { Transport } from '../transport.js';
import { type HeaderLayer, mergeHeaders } from './headers.js';
import { Layers, mergeRecords } from './layers.js';
import type { FieldStyle } from './values.js';

/** All that a client holds but its URL. It is never changed, so clients and calls share it. */
export interface Config extends Payload {
  readonly parts: Parts;
  readonly method: string;
  readonly headers: Layers<HeaderLayer>;
  readonly options: Layers<FetchOptions>;
  readonly context: Layers<object>;
  readonly timeout?: number | false;
  readonly signals: readonly AbortSignal[];
  readonly maxBytes: number;
  readonly acceptStatus: (status: number) => boolean;
  readonly transport?: Transport;
  /** The latest first. */
  readonly catchers: readonly Catcher[];
  readonly isReplay?: boolean;
  readonly stack: Stack;
}

/** A client's addons, and what is derived from them once rather than on each call. */
export interface Stack {
  readonly addons: readonly Addon[];
  /** Unset if there are none: even to copy nothing onto each client and call takes time. */
  readonly methods: object | undefined;
  readonly readers: object | undefined;
  readonly style: FieldStyle | undefined;
  /** Set by the first call. */
  chain?: readonly Middleware[];
}

/** Whether an addon takes the place of an earlier one. */
const replaces = (addon: Addon, { name, middleware }: Addon): unknown =>
  name &&
  name === addon.name &&
  (!addon.accumulates || (middleware && middleware === addon.middleware));

export function stackOf(earlier: readonly Addon[], added: readonly (Addon | Absent)[] = []): Stack {
  const addons = [...earlier];
  for (const addon of added) {
    if (!addon) continue;
    const index = addons.findIndex((other) => replaces(addon, other));
    addons[index < 0 ? addons.length : index] = { ...addon };
  }
  const all = <Key extends keyof Addon>(key: Key): Addon[Key][] =>
    addons.map((addon) => addon[key]);
  const merge = (members: unknown[]): object | undefined =>
    members.some(Boolean) ? (Object.assign({}, ...members) as object) : undefined;
  return {
    addons,
    methods: merge([...all('defaultMethods'), ...all('methods')]),
    readers: merge([...all('defaultReaders'), ...all('readers')]),
    style: all('fieldStyle').filter(Boolean).pop(),
  };
}

export const defaultConfig = (parts: Parts): Config => ({
  parts,
  method: 'GET',
  headers: new Layers(mergeHeaders, {}),
  options: new Layers(mergeRecords, {}),
  context: new Layers(mergeRecords, {}),
  signals: [],
  maxBytes: 256 * 2 ** 20,
  acceptStatus: (status) => status >= 200 && status < 300,
  codec: JSON,
  catchers: [],
  stack: stackOf([]),
});
