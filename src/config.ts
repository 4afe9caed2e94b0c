import type { Addon } from './addon.js';
import type { Codec } from './body.js';
import type { Catcher } from './catchers.js';
import type { AuthProvider } from './headers.js';
import type { FetchOptions } from './request.js';
import { chainOf, type Middleware } from './stages.js';
import type { Transport } from './transport.js';
import type { Target } from './url.js';

/** All that a client holds. It is never changed: each builder method makes a copy. */
export interface Config {
  readonly target: Target;
  readonly method: string;
  /** `authorization` alone may be a function, so that `.auth()` and `.headers()` replace each other. */
  readonly headers: Record<string, string | AuthProvider>;
  readonly body?: unknown;
  readonly bodyIsJson: boolean;
  readonly timeout: number | false;
  readonly signals: readonly AbortSignal[];
  readonly maxBytes: number;
  readonly acceptStatus: (status: number) => boolean;
  readonly codec: Codec;
  readonly options: FetchOptions;
  readonly context: object;
  readonly transport?: Transport | undefined;
  /** The latest first. */
  readonly catchers: readonly Catcher[];
  readonly isReplay: boolean;
  readonly addons: readonly Addon[];
  /** These three are derived from `addons` when it changes, not on each call. */
  readonly chain: readonly Middleware[];
  readonly methods: object;
  readonly readers: object;
}

export const withAddons = (
  addons: readonly Addon[],
): Pick<Config, 'addons' | 'chain' | 'methods' | 'readers'> => ({
  addons,
  chain: chainOf(addons),
  methods: Object.assign({}, ...addons.map((addon) => addon.methods)) as object,
  readers: Object.assign({}, ...addons.map((addon) => addon.readers)) as object,
});

export const defaultConfig = (target: Target): Config => ({
  target,
  method: 'GET',
  headers: {},
  body: undefined,
  bodyIsJson: false,
  timeout: false,
  signals: [],
  maxBytes: 256 * 2 ** 20,
  acceptStatus: (status) => status >= 200 && status < 300,
  codec: JSON,
  options: {},
  context: {},
  transport: undefined,
  catchers: [],
  isReplay: false,
  ...withAddons([]),
});
