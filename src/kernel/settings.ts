import type { Addon } from './addon.js';
import type { Catcher } from './catchers.js';
import type { Codec } from './content.js';
import type { Parts } from './parts.js';
import type { FetchOptions, HawserRequest } from './request.js';
import type { Target } from './target.js';
import type { Transport } from './transport.js';

/** All that a client holds. It is never changed, so clients and calls share it. */
export interface Settings {
  readonly parts: Parts;
  readonly target: Target;
  readonly method: string;
  /** `authorization` may be an `AuthProvider` here. Each call asks it for the value. */
  readonly headers: Record<string, string>;
  readonly options: FetchOptions;
  readonly context: HawserRequest['context'];
  readonly body?: unknown;
  readonly bodyIsJson?: boolean;
  readonly timeout?: number | false;
  readonly signals: readonly AbortSignal[];
  readonly maxBytes: number;
  readonly codec: Codec;
  readonly acceptStatus: (status: number) => boolean;
  readonly transport?: Transport | undefined;
  /** The latest first. */
  readonly catchers: readonly Catcher[];
  readonly isReplay?: boolean;
  readonly addons: readonly Addon[];
}

/** The settings of a new client. They have no `target` yet: an entry's `hawser` goes on to call `.base()`. */
export const defaultSettings = (parts: Parts): Settings =>
  ({
    parts,
    method: 'GET',
    headers: {},
    options: {},
    context: {},
    signals: [],
    maxBytes: 2 ** 28,
    codec: JSON,
    acceptStatus: (status) => status >= 200 && status < 300,
    catchers: [],
    addons: [],
  }) satisfies Omit<Settings, 'target'> as unknown as Settings;

/** Gives a client its addons' methods, or a call their readers. Of two with one name, the later stays. */
export function extend(
  target: object,
  { addons }: Settings,
  ...kinds: ('defaultMethods' | 'methods' | 'defaultReaders' | 'readers')[]
): void {
  for (const kind of kinds) for (const addon of addons) Object.assign(target, addon[kind]);
}
