import type { CallInfo, HawserRequest, Next } from '../../src/index.js';
import { followRequest, Lifetime, lifetimeOf } from '../../src/lifetime.js';
import { discard } from '../../src/response/response.js';
import { TRANSIENT_STATUSES } from '../common/statuses.js';
import { endWith, fork } from '../kit/fork.js';
import { whenOver } from '../kit/when-over.js';

interface Runner {
  lifetime: Lifetime;
  /** Cuts its link to the request's signal. */
  unlink: () => void;
  ending?: { response: Response } | { error: unknown };
}

/** A 404 is an answer, and the other request would get the same. A 503 may be one server's alone. */
const isGood = ({ status }: Response): boolean =>
  status < 500 && !TRANSIENT_STATUSES.includes(status);

/** The reason to abort the loser with. It has no stack, which would keep the winner's response in memory. */
const lost = (): Error =>
  Object.assign(new Error('Another request was answered first'), { name: 'AbortError', stack: '' });

/** Requests that race for one call, each under a lifetime of its own. */
export class Race {
  /**
   * The first good answer. Failing that, the response of the earliest request that got one, or else the first
   * request's error.
   */
  readonly result: Promise<{ response: Response; isGood: boolean }>;
  readonly #next: Next;
  readonly #call: CallInfo;
  readonly #owner: Lifetime;
  /** Empty once the race is decided. */
  #runners: Runner[] = [];
  #resolve!: (result: Awaited<Race['result']>) => void;
  #reject!: (error: unknown) => void;

  constructor(first: HawserRequest, next: Next, call: CallInfo) {
    this.#next = next;
    this.#call = call;
    this.#owner = lifetimeOf(first, call);
    this.result = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
    this.enter(first);
  }

  enter(request: HawserRequest): void {
    const lifetime = new Lifetime();
    const runner: Runner = { lifetime, unlink: followRequest(lifetime, request, this.#call) };
    this.#runners.push(runner);
    const forked = fork(request, lifetime);
    // A failed response may have to wait for the other request, which may need its connection. So it is read ahead.
    const keep = (response: Response): Response =>
      isGood(response) ? response : whenOver(response, forked, this.#call, () => {});
    this.#next(forked).then(
      (response) => this.#arrive(runner, { response: keep(response) }),
      (error: unknown) => this.#arrive(runner, { error }),
    );
  }

  #arrive(runner: Runner, ending: NonNullable<Runner['ending']>): void {
    if (!this.#runners.includes(runner))
      return discard('response' in ending ? ending.response : undefined);
    runner.ending = ending;
    // An abort, or an exception from the user's own code, ends the race at once.
    const isFinal = 'response' in ending ? isGood(ending.response) : !this.#call.owns(ending.error);
    if (isFinal) this.#decide(runner);
    else if (this.#runners.every((other) => other.ending))
      this.#decide(this.#runners.find((other) => 'response' in other.ending!) ?? this.#runners[0]!);
  }

  #decide(winner: Runner): void {
    for (const { lifetime, unlink, ending } of this.#runners.filter(
      (runner) => runner !== winner,
    )) {
      if (ending && 'response' in ending) discard(ending.response);
      unlink();
      lifetime.abort(lost());
      lifetime.end();
    }
    this.#runners = [];
    endWith(this.#owner, winner.lifetime, winner.unlink);
    const ending = winner.ending!;
    if ('error' in ending) this.#reject(ending.error);
    else this.#resolve({ response: ending.response, isGood: isGood(ending.response) });
  }
}
