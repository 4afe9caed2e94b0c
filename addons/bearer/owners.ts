import { check } from '../../src/check.js';
import type { CallInfo, HawserRequest } from '../../src/index.js';
import { SAFE_METHODS } from '../common/methods.js';
import { continues } from '../common/sign-in.js';

/** How many refreshes are remembered, and how many in a row one write can outlast. */
const MAX_REFRESHES = 1000;
const MAX_IN_A_ROW = 10;

/** Whose a call is. It travels in the context, so a replay has it too. */
interface Owner {
  /** How often `forgetTokens()` had been called. It is unset while any user may take the call over. */
  signOuts?: number | undefined;
  /** What `user` first gave for the call; '' if there is no such function. */
  name?: string | undefined;
  /** Until the first attempt: whether `user` still gives what it gave when the call began. */
  isSameUser?: (() => boolean) | undefined;
  /** The latest token that is known to be the call's own; '' if it began with none. */
  token?: string | undefined;
}

/** Keeps a call that outlasts its user's sign-in, as by a retry, from going out as the next user. */
export class Owners {
  readonly #key = Symbol('hawser.owner');
  readonly #user: ((request: HawserRequest) => string) | undefined;
  /** For a token that a refresh gave, the one that it replaced. This vouches for a token, and never supplies one. */
  readonly #replaced = new Map<string, string>();
  #signOuts = 0;

  constructor(user: ((request: HawserRequest) => string) | undefined) {
    this.#user = user;
  }

  signOut(): void {
    this.#signOuts++;
    this.#replaced.clear();
  }

  /** The values for a new call's context. */
  stamp(): object {
    return { [this.#key]: { signOuts: this.#signOuts } };
  }

  /** Notes who is signed in when the verb is called. That may change before the first attempt. */
  begin(request: HawserRequest): void {
    // This context may be a client's own, and so must get no owner if it has none.
    const owner = request.context[this.#key] as Owner | undefined;
    if (!owner || owner.name !== undefined || owner.signOuts !== this.#signOuts) return;
    try {
      const name = this.#ask(request);
      if (name) owner.isSameUser = () => this.#ask(request) === name;
    } catch {
      // `user` may read what middleware has yet to add. The first attempt asks it again.
    }
  }

  /** The name of the call's user, or '' if it has none. The first attempt settles that. */
  nameOf(request: HawserRequest): string {
    const owner = this.#ownerOf(request);
    if (owner.name !== undefined) return owner.name;
    const isStillIn = owner.isSameUser?.() ?? !this.hasLeft(request);
    owner.isSameUser = undefined;
    owner.signOuts = isStillIn ? this.#signOuts : -1;
    return (owner.name = isStillIn ? this.#ask(request) : '');
  }

  /** Whether the user who made the call has signed out since. */
  hasLeft(request: HawserRequest): boolean {
    const { name, signOuts = this.#signOuts } = this.#ownerOf(request);
    return name ? name !== this.#ask(request) : signOuts !== this.#signOuts;
  }

  /**
   * The token that a request may go with, given the one that is on offer; '' for none.
   * @param isFresh Whether a refresh has just given it in place of the request's own.
   */
  choose(request: HawserRequest, offered: string, isFresh?: boolean): string {
    const owner = this.#ownerOf(request);
    if (!offered || this.hasLeft(request)) {
      owner.token ??= '';
      return offered === owner.token ? offered : '';
    }
    const isOwn = owner.name || isFresh || SAFE_METHODS.includes(request.method);
    if (isOwn || this.#descends(offered, owner.token ?? offered)) owner.token = offered;
    return owner.token!;
  }

  noteRefresh(rejected: string, fresh: string): void {
    this.#replaced.set(fresh, rejected);
    if (this.#replaced.size > MAX_REFRESHES)
      this.#replaced.delete(this.#replaced.keys().next().value!);
  }

  /** The call has ended with a 401. If a catcher replays it after a new sign-in, that is the app's own choice. */
  release(request: HawserRequest): void {
    const owner = this.#ownerOf(request);
    if (!owner.name) owner.signOuts = owner.name = owner.token = undefined;
  }

  #descends(token: string | undefined, from: string): boolean {
    for (let steps = 0; token !== undefined && steps <= MAX_IN_A_ROW; steps++) {
      if (token === from) return true;
      token = this.#replaced.get(token);
    }
    return false;
  }

  #ask(request: HawserRequest): string {
    const name = this.#user ? this.#user(request) : '';
    check(typeof name === 'string', 'The result of user', 'a string');
    return name;
  }

  #ownerOf({ context }: HawserRequest): Owner {
    const first = context[continues] as CallInfo | undefined;
    return (((first?.request.context ?? context)[this.#key] as Owner | undefined) ??= {});
  }
}
