import { check } from '../../src/check.js';
import type { Addon, CallInfo, HawserRequest, Next } from '../../src/index.js';
import { originOf } from '../../src/request/url.js';
import { discard } from '../../src/response/response.js';
import type { RetryBudget } from '../common/budget.js';
import { aNumber, checkOptions, oneOf } from '../common/options.js';
import { REPLICA_HOPS_ORDER, REPLICAS_ORDER } from '../common/orders.js';
import { countHops, tryReplica } from './failover.js';
import { Replica } from './replica.js';

/** Options of `replicas()`. */
export interface ReplicasOptions {
  /**
   * `'order'` prefers the first base that is healthy. `'rotate'` spreads requests over all that are.
   * @default 'order'
   */
  strategy?: 'order' | 'rotate' | undefined;
  /**
   * How long a replica that has failed is left alone, in milliseconds.
   * @default 10_000
   */
  cooldown?: number | undefined;
}

const hopCounter: Addon = {
  name: 'replicas hops',
  order: REPLICA_HOPS_ORDER,
  identity: '',
  middleware: { network: countHops },
};

/** A move adds to the servers' load as a retry does, so it takes from the budget of `retry()`, if that has one. */
const takeRetry = ({ settings }: CallInfo): boolean =>
  settings.addons.every(
    (addon) =>
      addon.name !== 'retry' || (addon as { budget?: RetryBudget }).budget?.takeRetry() !== false,
  );

function toBase(given: unknown): string {
  const text = String(given).trim();
  check(
    /^https?:\/\/[^/?#@\s]+(\/[^?#]*)?$/i.test(text),
    'Each base of replicas',
    'an HTTP URL without a login or a query',
  );
  return originOf(text) + text.replace(/^.*?\/\/[^/]*|\/$/g, '');
}

/**
 * Sends each request to one of several servers, and moves on to the next if that one fails.
 * @param bases The client's own base must be one of them.
 * @example hawser(primary).addon(replicas([primary, standby]))
 */
export function replicas(bases: readonly (string | URL)[], options: ReplicasOptions = {}): Addon {
  check(Array.isArray(bases) && bases.length, 'The argument of replicas', 'a list of bases');
  const { strategy = 'order', cooldown = 10_000 } = checkOptions('replicas', options, {
    strategy: oneOf('order', 'rotate'),
    cooldown: aNumber(),
  });
  const all = [...new Set(bases.map(toBase))].map((base) => new Replica(base, cooldown));
  const longestFirst = [...all].sort((one, other) => other.base.length - one.base.length);
  /** The replicas that each call is waiting for, so that its hedge goes to another. */
  const busyFor = new WeakMap<CallInfo, Set<Replica>>();
  /** Where the search for a replica starts. */
  let turn = 0;

  function choose(untried: Replica[], busy: Set<Replica>): Replica {
    const available = untried.filter((replica) => replica.isAvailable);
    const candidates = available.length ? available : untried;
    const chosen = candidates.find((replica) => !busy.has(replica)) ?? candidates[0]!;
    if (strategy === 'rotate') turn = all.indexOf(chosen) + 1;
    return chosen;
  }

  /** Then the fault is more likely in the requests, and the few that are left must not get all the load. */
  function pardonIfMostAreOut(): void {
    const healthy = all.filter((replica) => replica.isHealthy);
    if (healthy.length < all.length / 2) for (const replica of all) replica.pardon();
  }

  async function reuse(request: HawserRequest, next: Next, call: CallInfo): Promise<Response> {
    const url = originOf(request.url) + request.url.replace(/^.*?\/\/[^/?]*/, '');
    const rest = longestFirst
      .map((replica) => replica.restOf(url))
      .find((found) => found !== undefined);
    if (rest === undefined) return next(request);

    const busy = busyFor.get(call) ?? new Set();
    busyFor.set(call, busy);
    if (strategy === 'rotate') pardonIfMostAreOut();
    let untried = [...all.slice(turn), ...all.slice(0, turn)];
    for (let retryCount = 1; ; retryCount++) {
      const replica = choose(untried, busy);
      untried = untried.filter((other) => other !== replica);
      const moved = { ...request, url: replica.base + rest };
      busy.add(replica);
      const { response, error, mayMove, wasSent } = await tryReplica(
        replica,
        moved,
        next,
        call,
        !untried.length,
      ).finally(() => busy.delete(replica));
      if (!mayMove || !untried.length || (wasSent && !takeRetry(call)))
        return response ?? Promise.reject(error);
      for (const addon of call.settings.addons)
        addon.onRetry?.({ request: moved, retryCount, response, error, delay: 0 }, call);
      discard(response);
    }
  }

  return {
    name: 'replicas',
    order: REPLICAS_ORDER,
    identity: '',
    sameOrigins: all.map(({ base }) => originOf(base)),
    // An addon has only one `order`, and counting the hops needs another. So that is a second addon.
    init: (client) => client.addon(hopCounter),
    middleware: { reuse },
  };
}
