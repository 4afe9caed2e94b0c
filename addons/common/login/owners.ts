import { check } from '../../../src/check.js';
import type { CallInfo, HawserRequest } from '../../../src/index.js';
import { ignore } from '../../../src/signals.js';
import { SAFE_METHODS } from '../methods.js';
import { continues } from '../sign-in.js';
import type { Login } from './options.js';

/** How many refreshes in a row one write can outlast. */
const MAX_IN_A_ROW = 10;

/** Whose a call is. It travels in the context, so a replay has it too. */
interface Owner {
  /** How often `forgetTokens()` had been called. It is unset while any user may take the call over. */
  signOuts?: number | undefined;
  /** What `user` first gave for the call; '' if there is no such function. */
  name?: string | undefined;
  /** Until the first attempt: whether `user` still gives the name that it gave, if any, when the call began. */
  isSameUser?: (() => Promise<boolean | void>) | undefined;
  /** The latest token that is known to be the call's own; '' if it began with none. */
  token?: string | undefined;
}

/** Keeps a call that outlasts its user's sign-in, as by a retry, from going out as the next user. */
export interface Owners {
  signOut: () => void;
  /** The values for a new call's context. */
  stamp: () => object;
  /** Notes who is signed in when the verb is called. That may change before the first attempt. */
  begin: (request: HawserRequest) => void;
  /** The name of the call's user, or '' if it has none. The first attempt settles that. */
  nameOf: (request: HawserRequest) => Promise<string>;
  /** Whether the user who made the call has signed out since. */
  hasLeft: (request: HawserRequest) => Promise<boolean>;
  /**
   * The token that a request may go with, given the one that is on offer; '' for none.
   * @param isFresh Whether a refresh has just given it in place of the request's own.
   */
  choose: (request: HawserRequest, offered: string, isFresh?: boolean) => Promise<string>;
  /** The call has ended with a 401. If a catcher replays it after a new sign-in, that is the app's own choice. */
  release: (request: HawserRequest) => void;
  /** For a token that a refresh gave, the one that it replaced. This vouches for a token, and never supplies one. */
  history: Map<string, string>;
}

export function ownersOf({ user, isOneUser }: Login): Owners {
  // By this prefix, `cache()` and `dedupe()` know that it names no user.
  const key = Symbol('hawser.owner');
  const history: Owners['history'] = new Map();
  let signOuts = 0;

  function ownerOf({ context }: HawserRequest): Owner {
    const first = context[continues] as CallInfo | undefined;
    return (((first?.request.context ?? context)[key] as Owner | undefined) ??= {});
  }

  async function askUser(request: HawserRequest): Promise<string> {
    const name = user ? await user(request) : '';
    check(typeof name === 'string', 'The result of user', 'a string');
    return name;
  }

  async function hasLeft(request: HawserRequest): Promise<boolean> {
    const owner = ownerOf(request);
    return owner.name
      ? owner.name !== (await askUser(request))
      : (owner.signOuts ?? signOuts) !== signOuts;
  }

  const descends = (token: string | undefined, from: string, steps = MAX_IN_A_ROW): boolean =>
    token === from || (!!token && steps > 0 && descends(history.get(token), from, steps - 1));

  return {
    history,
    hasLeft,
    signOut() {
      signOuts++;
      history.clear();
    },
    stamp: () => ({ [key]: { signOuts } }),
    begin(request) {
      // This context may be a client's own, and so must get no owner if it has none.
      const owner = request.context[key] as Owner | undefined;
      if (!user || owner?.signOuts !== signOuts || owner.name !== undefined) return;
      // `user` may read what middleware has yet to add. The first attempt then asks it again.
      const first = askUser(request).catch(ignore);
      owner.isSameUser = async () =>
        (await first) ? (await first) === (await askUser(request)) : undefined;
    },
    async nameOf(request) {
      const owner = ownerOf(request);
      if (owner.name !== undefined) return owner.name;
      // Asked first, so that a change of user at any moment shows in one of the two answers.
      const name = await askUser(request);
      const isSameUser = await owner.isSameUser?.();
      const isStillIn = isSameUser ?? (owner.signOuts ?? signOuts) === signOuts;
      owner.isSameUser = undefined;
      owner.signOuts = isStillIn ? signOuts : -1;
      return (owner.name = isStillIn ? name : '');
    },
    async choose(request, offered, isFresh) {
      const owner = ownerOf(request);
      if (!offered || (await hasLeft(request)))
        return offered === (owner.token ??= '') ? offered : '';
      const isOwn = isOneUser || owner.name || isFresh || SAFE_METHODS.includes(request.method);
      if (isOwn || descends(offered, owner.token ?? offered)) owner.token = offered;
      return owner.token!;
    },
    release(request) {
      const owner = ownerOf(request);
      if (!owner.name) owner.signOuts = owner.name = owner.token = undefined;
    },
  };
}
