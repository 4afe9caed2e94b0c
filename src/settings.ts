import type { Addon } from './addon.js';
import type { Catcher } from './catchers.js';
import { lineUp } from './dispatch.js';
import { membersOf } from './members.js';
import type { Middleware } from './middleware.js';
import type { FieldStyle } from './request/fields.js';
import type { HeaderList } from './request/headers.js';
import type { FetchOptions, HawserRequest } from './request/request.js';
import type { Target } from './request/target.js';
import type { Codec } from './response/content.js';
import type { Transport } from './transport.js';

/** A client's addons, and what follows from them. It is worked out when they change, and not for each call. */
export interface Installed {
  readonly addons: readonly Addon[];
  /** The middleware that a request passes, outermost first. */
  readonly chain: readonly Middleware[];
  readonly methods: object;
  readonly readers: object;
  readonly fieldStyle: FieldStyle | undefined;
}

/** All that a client holds. It is never changed, so clients and calls share it. */
export interface Settings extends Installed {
  readonly target: Target;
  readonly method: string;
  readonly headers: HeaderList;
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
}

/** Of two methods, readers or styles that compete, the later addon's stays. */
export function install(addons: readonly Addon[]): Installed {
  const methods = {};
  const readers = {};
  let fieldStyle;
  for (const addon of addons) {
    Object.assign(methods, membersOf(addon.methods));
    Object.assign(readers, membersOf(addon.readers));
    fieldStyle = addon.fieldStyle ?? fieldStyle;
  }
  return { addons, chain: lineUp(addons), methods, readers, fieldStyle };
}

export const defaultSettings = (target: Target): Settings => ({
  ...install([]),
  target,
  method: 'GET',
  headers: [],
  options: {},
  context: {},
  signals: [],
  maxBytes: 2 ** 28,
  codec: JSON,
  acceptStatus: (status) => status >= 200 && status < 300,
  catchers: [],
});
