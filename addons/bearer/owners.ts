import type { CallInfo, HawserRequest } from '../../src/index.js';
import { continues } from '../common/sign-in.js';
import type { Attempt } from './sessions.js';

/** Who was signed in when a call was made. It travels in the context, so a replay has it too. */
class Owner {
  /** What `token` first gave for the call. */
  given: string | undefined;
  /** What `user` first gave for it. A visitor with no name gets one when a refresh signs them in. */
  name = '';

  /** @param signOuts How often `forgetTokens()` had been called. It is `undefined` once any user may take the call over. */
  constructor(public signOuts: number | undefined) {}
}

/** Keeps a call that outlasts its user's sign-in, as by a retry, from going out with the next user's token. */
export class Owners {
  readonly #key = Symbol('hawser.owner');
  readonly #nameOf: ((request: HawserRequest) => string) | undefined;
  #signOuts = 0;

  /** @param nameOf Names who is signed in now, where another tab can change that. */
  constructor(nameOf: ((request: HawserRequest) => string) | undefined) {
    this.#nameOf = nameOf;
  }

  signOut(): void {
    this.#signOuts++;
  }

  /** The values for a new call's context. */
  stamp(): object {
    return { [this.#key]: new Owner(this.#signOuts) };
  }

  /** Whether the user who made the call is still the one who is signed in. */
  isSignedIn({ request, given }: Attempt): boolean {
    const owner = this.#ownerOf(request);
    if (!owner) return true;
    const name = this.#nameOf?.(request) ?? '';
    owner.name ||= name;
    if (owner.name !== name) return false;
    if ((owner.signOuts ??= this.#signOuts) !== this.#signOuts)
      return !!given && given === owner.given;
    owner.given ??= given;
    return true;
  }

  /** The call has ended with a 401. If a catcher replays it after a new sign-in, that is the app's own choice. */
  release(request: HawserRequest): void {
    Object.assign(this.#ownerOf(request) ?? {}, new Owner(undefined));
  }

  #ownerOf({ context }: HawserRequest): Owner | undefined {
    const first = context[continues] as CallInfo | undefined;
    return (first?.request.context ?? context)[this.#key] as Owner | undefined;
  }
}
