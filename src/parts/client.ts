import { check } from '../check.js';
import { entriesOf } from '../http/fields.js';
import { PSEUDO_HEADER } from '../http/framing.js';
import type { Absent, Addon, Extensions } from '../kernel/addon.js';
import { derive, KernelClient } from '../kernel/client.js';
import type { BaseClient } from '../kernel/client-types.js';
import type { Codec } from '../kernel/content.js';
import type { AuthProvider } from '../kernel/request.js';
import type { Settings } from '../kernel/settings.js';
import { membersOf } from '../tools/members.js';
import { styledUrl } from './query.js';
import { toTarget } from './url.js';

/** Headers by lower-case name. Repeated pairs add up, as in `Headers`; in an object the later spelling wins. */
function toRecord(values: object): Record<string, string | undefined> {
  const record: Record<string, string | undefined> = {};
  for (const [spelt, value] of entriesOf(values, 'headers')) {
    const name = spelt.toLowerCase();
    // Node lists the method and the path of an HTTP/2 request among its headers.
    if (PSEUDO_HEADER.test(name)) continue;
    const separator = name === 'cookie' ? '; ' : ', ';
    const earlier = Array.isArray(values) ? record[name] : undefined;
    record[name] =
      value == null ? undefined : [earlier ?? [], value as string].flat().join(separator);
  }
  return record;
}

/** A copy, so that a later change to the addon leaves the client as it is. */
function snapshotOf(addon: Addon): Addon {
  const copy = { ...membersOf(addon, true) };
  if (copy.middleware) copy.middleware = membersOf(copy.middleware, true);
  // These run with a client or a call as `this`.
  for (const kind of ['methods', 'defaultMethods', 'readers', 'defaultReaders'] as const)
    if (copy[kind]) copy[kind] = membersOf(copy[kind], false);
  if (copy.init) {
    const init = copy.init.bind(copy);
    copy.init = (client) => {
      const result = init(client);
      check(result instanceof KernelClient, 'The result of init', 'a client');
      return result;
    };
  }
  return copy;
}

/** The client of `hawser/lite` and `hawser`. `BaseClient` describes its methods. */
export class CarefulClient
  extends KernelClient<never, unknown, Extensions, 'full'>
  implements BaseClient
{
  readonly #settings: Settings;

  constructor(settings: Settings) {
    super(settings);
    this.#settings = settings;
  }

  /** A base is taken as it is: it has no placeholders, and its query keeps its bytes. */
  override base(url: string | URL): this {
    return this[derive]({ target: toTarget(url) });
  }

  override headers(values: object | undefined): this {
    return super.headers(toRecord(values ?? {}));
  }

  override auth(authorization: string | AuthProvider | undefined): this {
    // A function must not become text, as any other header's value does.
    return typeof authorization === 'function'
      ? super.headers({ authorization } as object)
      : super.auth(authorization);
  }

  override addon(...addons: (Addon | Absent)[]): never {
    return super.addon(...addons.map((addon) => addon && snapshotOf(addon))) as never;
  }

  override toUrl(): string {
    return styledUrl(this.#settings);
  }

  maxBytes(limit: number): this {
    return this[derive]({ maxBytes: limit });
  }

  codec(codec: Partial<Codec>): this {
    const pick = <Name extends keyof Codec>(name: Name): Codec[Name] =>
      (codec[name]?.bind(codec) ?? this.#settings.codec[name]) as Codec[Name];
    return this[derive]({ codec: { parse: pick('parse'), stringify: pick('stringify') } });
  }
}
