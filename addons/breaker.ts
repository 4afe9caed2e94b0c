import { check } from '../src/check.js';
import { dateNow } from '../src/host/frameworks/next.js';
import {
  type Addon,
  type CallInfo,
  HawserError,
  type HawserRequest,
  isHawserError,
  isNetworkError,
  isTimeoutError,
  type Next,
} from '../src/index.js';
import { originOf } from '../src/request/url.js';
import { discard } from '../src/response/response.js';
import { isBlocked } from './common/failures.js';
import { observe } from './common/callbacks.js';
import { queueKeyOf } from './common/queue-key.js';
import { Lru } from './common/lru.js';
import { aCount, aFunction, aNumber, aString, checkOptions } from './common/options.js';
import { BREAKER_ORDER } from './common/orders.js';
import { RecentCount } from './common/recent-count.js';
import { isServerFailure } from './common/statuses.js';
import { watchQueue } from './common/transport-queue.js';
import { Heartbeat } from './common/workerd.js';
import { isAbort } from './kit/signals.js';
import { whenOver } from './kit/when-over.js';

/** The state of an origin's circuit. While it is half open, one probe is on its way. */
export type CircuitState = 'closed' | 'open' | 'half-open';

/** How a request ended: with a response, or with a network error or a timeout. */
export interface RequestResult {
  request: HawserRequest;
  response?: Response;
  error?: HawserError;
}

/** Options of `breaker()`. Times are in milliseconds. */
export interface BreakerOptions<Context = unknown> {
  /**
   * Names a request's circuit, so that each tenant, say, has its own.
   * @default the origin
   */
  key?: ((request: HawserRequest<Context>) => string) | undefined;
  /**
   * How many failures in the window open the circuit. A number below 1 is a share of the requests.
   * @default 5
   */
  threshold?: number | undefined;
  /**
   * How long a request counts.
   * @default 60_000
   */
  window?: number | undefined;
  /**
   * With fewer requests than this in the window, the circuit stays closed.
   * @default 10
   */
  minimumRequests?: number | undefined;
  /**
   * How long the circuit stays open before a probe goes out.
   * @default 30_000
   */
  cooldown?: number | undefined;
  /**
   * Whether a result is a failure; `undefined` for the default.
   * @default network errors, timeouts, 500, 502, 503 and 504
   */
  isFailure?: ((result: RequestResult) => boolean | undefined) | undefined;
  /** Observes each change of state. It gets a `key` if that option is set. */
  onChange?:
    | ((change: {
        origin: string;
        key?: string;
        state: CircuitState;
        previous: CircuitState;
      }) => unknown)
    | undefined;
}

/** The request was not sent, because its origin has been failing. */
export class CircuitOpenError extends HawserError {
  override readonly name = 'CircuitOpenError';

  constructor(
    request: HawserRequest,
    /** The earliest time, by `Date.now()`, at which the circuit may close. */
    readonly retryAt: number,
  ) {
    super(request, `was not sent: its circuit is open until ${new Date(retryAt).toISOString()}`);
  }
}

/** Whether `error` is a {@link CircuitOpenError}. */
export const isCircuitOpenError = (error: unknown): error is CircuitOpenError =>
  isHawserError(error, 'CircuitOpenError');

/** What `breaker()` adds to the type of a client. */
export interface WithBreaker {
  errors?: { CircuitOpenError: CircuitOpenError };
}

/** The type of `breaker()`. */
export type BreakerAddon<Context = unknown> = Addon<WithBreaker, Context>;

/** The state of one circuit. */
export interface CircuitStats {
  key: string;
  state: CircuitState;
  /** While it is closed: the requests in the window, and how many of them failed. */
  requests?: number;
  failures?: number;
  /** While it is not closed: the earliest time of a probe, by `Date.now()`. */
  retryAt?: number;
}

const statsKey = Symbol.for('hawser.breakerStats');

/**
 * The state of each circuit of a `breaker()`.
 * @example const open = breakerStats(breaking).filter(({ state }) => state !== 'closed');
 */
export function breakerStats(addon: Pick<Addon, 'name'>): CircuitStats[] {
  check(statsKey in Object(addon), 'The argument of breakerStats', 'the result of breaker()');
  return (addon as { [statsKey]: () => CircuitStats[] })[statsKey]();
}

const statsOf = ([key, circuit]: [string, Circuit]): CircuitStats =>
  circuit.state === 'closed'
    ? { key, state: 'closed', requests: circuit.requests.total, failures: circuit.failures.total }
    : { key, state: circuit.state, retryAt: circuit.until };

type Circuit =
  | { state: 'closed'; requests: RecentCount; failures: RecentCount }
  | { state: 'open' | 'half-open'; until: number; probe?: Heartbeat };

/** Which circuit a request belongs to. */
interface Place {
  origin: string;
  key?: string;
}

const nameOf = ({ origin, key = origin }: Place): string => key;

/** Past this many circuits, the least recently used is forgotten. */
const MAX_ORIGINS = 1000;
const MAX_KEYS = 100_000;

const isFailureByDefault = ({ response }: RequestResult): boolean =>
  !response || isServerFailure(response.status);

/**
 * Stops sending to an origin that keeps failing, and probes it after a cooldown.
 * @example api.addon(breaker({ threshold: 0.5, cooldown: 10_000 }))
 */
export function breaker<Context = unknown>(
  options: BreakerOptions<Context> = {},
): BreakerAddon<Context> {
  const {
    key,
    threshold = 5,
    window = 60_000,
    minimumRequests = 10,
    cooldown = 30_000,
    isFailure,
    onChange,
  } = checkOptions('breaker', options as BreakerOptions, {
    key: aFunction,
    threshold: aNumber(0.001),
    window: aNumber(1),
    minimumRequests: aCount(),
    cooldown: aNumber(0, 2 ** 40),
    isFailure: aFunction,
    onChange: aFunction,
  });
  const circuits = new Lru<string, Circuit>(key ? MAX_KEYS : MAX_ORIGINS);
  const closed = (): Circuit => ({
    state: 'closed',
    requests: new RecentCount(window),
    failures: new RecentCount(window),
  });

  function placeOf(request: HawserRequest): Place {
    const origin = originOf(request.url);
    if (!key) return { origin };
    const name = key(request);
    aString(name, 'The result of key');
    return { origin, key: name };
  }

  function move(place: Place, from: Circuit, to: Circuit): Circuit {
    circuits.set(nameOf(place), to);
    observe(onChange, { ...place, state: to.state, previous: from.state });
    return to;
  }

  /** Gives the origin's circuit if a request may pass it now, and throws if not. */
  function pass(place: Place, request: HawserRequest): Circuit {
    const circuit = circuits.get(nameOf(place)) ?? circuits.set(nameOf(place), closed());
    if (circuit.state === 'closed') return circuit;
    if (circuit.state === 'open' && dateNow() >= circuit.until) return circuit;
    // On workerd a probe may vanish with the request that sent it.
    if (circuit.probe?.hasStopped) return move(place, circuit, { state: 'open', until: 0 });
    throw new CircuitOpenError(request, Math.max(circuit.until, dateNow()));
  }

  /** `failed` is undefined if the request ended in a way that says nothing of the origin. */
  function record(place: Place, circuit: Circuit, failed: boolean | undefined): void {
    if (circuit.state !== 'closed') circuit.probe?.end();
    // A request that began before the last change of state no longer counts.
    if (circuits.get(nameOf(place)) !== circuit) return;
    const open = (wait: number): unknown =>
      move(place, circuit, { state: 'open', until: dateNow() + wait });
    if (circuit.state !== 'closed') {
      if (failed === false) move(place, circuit, closed());
      else open(failed ? cooldown : 0);
    } else if (failed !== undefined) {
      circuit.requests.add();
      if (!failed) return;
      circuit.failures.add();
      const requests = circuit.requests.total;
      const allowed = threshold < 1 ? threshold * requests : threshold;
      if (requests >= minimumRequests && circuit.failures.total >= allowed) open(cooldown);
    }
  }

  async function network(request: HawserRequest, next: Next, call: CallInfo): Promise<Response> {
    const place = placeOf(request);
    let circuit = pass(place, request);
    if (circuit.state === 'open')
      circuit = move(place, circuit, { ...circuit, state: 'half-open', probe: new Heartbeat() });

    const judge = (result: RequestResult): boolean =>
      isFailure?.(result) ?? isFailureByDefault(result);
    let sentAt = dateNow();
    let refusal: CircuitOpenError | undefined;
    watchQueue(request, call, (isQueued) => {
      sentAt = isQueued ? Infinity : dateNow();
      const now = circuits.get(nameOf(place));
      // The transport's queue must not drain into an outage either.
      if (!isQueued && now !== circuit && now?.state === 'open')
        refusal = new CircuitOpenError(request, now.until);
      return !!refusal;
    });
    const recordError = (error: unknown): void => {
      // A deadline that was mostly spent in a queue or on earlier attempts is not the origin's doing.
      const hadTime = isTimeoutError(error) && dateNow() - sentAt >= error.timeout / 2;
      const counts =
        ((isNetworkError(error) && !error.uploadFailed && !isBlocked(error)) || hadTime) &&
        !isAbort(error, request, call);
      let failed: boolean | undefined;
      observe(() => (failed = counts ? judge({ request, error }) : undefined), undefined);
      record(place, circuit, failed);
    };

    let response: Response | undefined;
    try {
      response = await next(request);
      if (judge({ request, response })) {
        record(place, circuit, true);
        return response;
      }
    } catch (error) {
      discard(response);
      recordError(error);
      throw refusal ?? error;
    }
    return whenOver(response, request, call, (failure) =>
      failure ? recordError(failure.error) : record(place, circuit, false),
    );
  }

  const addon: BreakerAddon = {
    name: 'breaker',
    order: BREAKER_ORDER,
    identity: '',
    middleware: {
      // The circuit is checked twice: here, so that a call does not first wait in the queue of `limit()`; and
      // behind that queue, so that only real requests count and the queue does not drain into an outage.
      reuse(request, next) {
        pass(placeOf(request), request);
        return next(request);
      },
      network,
    },
  };
  return Object.assign(addon, {
    [queueKeyOf]: key,
    [statsKey]: () => circuits.entries().map(statsOf),
  });
}
