import type { CallInfo, HawserRequest } from '../../src/index.js';
import { continues } from '../kit/index.js';
import type { Attempt } from './sessions.js';

/** Who was signed in when a call first asked for a token. */
interface Owner {
  /** How often `forgetTokens()` had been called. */
  signOuts: number;
  given: string;
  name: string;
}

const firstCallOf = ({ request, call }: Attempt): CallInfo =>
  (request.context[continues] as CallInfo | undefined) ?? call;

/** Keeps a call that outlasts its user's sign-in, as by a retry, from going out with the next user's token. */
export class Owners {
  readonly #byCall = new WeakMap<CallInfo, Owner>();
  readonly #nameOf: ((request: HawserRequest) => string) | undefined;
  #signOuts = 0;

  /** @param nameOf Names who is signed in now, where another tab can change that. */
  constructor(nameOf: ((request: HawserRequest) => string) | undefined) {
    this.#nameOf = nameOf;
  }

  signOut(): void {
    this.#signOuts++;
  }

  /** Whether the user who made the call is still the one who is signed in. */
  isSignedIn(attempt: Attempt): boolean {
    const { request, given } = attempt;
    const name = this.#nameOf?.(request) ?? '';
    const call = firstCallOf(attempt);
    const owner = this.#byCall.get(call) ?? { signOuts: this.#signOuts, given, name };
    this.#byCall.set(call, owner);
    // A visitor with no name gets one when a refresh signs them in.
    owner.name ||= name;
    const hasSameToken = !!given && given === owner.given;
    return owner.name === name && (owner.signOuts === this.#signOuts || hasSameToken);
  }

  /** The call has had its 401. If a catcher replays it after a new sign-in, that is the app's own choice. */
  release(attempt: Attempt): void {
    if (firstCallOf(attempt) !== attempt.call) this.#byCall.delete(firstCallOf(attempt));
  }
}
