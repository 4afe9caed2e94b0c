import type { Absent, Addon } from '../../kernel/addon.js';
import type { Replay } from '../../kernel/call.js';
import { addTo, type Catcher } from '../../kernel/catchers.js';
import type { CallState } from '../../kernel/state.js';
import { CarefulCall } from '../call.js';
import { CarefulClient } from '../client.js';
import { traced, type TracedState } from '../stack.js';
import { watchPassedUpload } from '../uploads/hold.js';
import { BUILDER_RULES, checkAddon, checkCatcher, VERB_RULES } from './arguments.js';
import { checkRequest } from './requests.js';

/** A call that refuses a request which nothing could send, and knows which function made it. */
export class CheckedCall extends CarefulCall {
  readonly #call: TracedState;

  constructor(call: CallState, replay: Replay) {
    checkRequest(call.request, call);
    watchPassedUpload(call.request);
    super(call, replay);
    this.#call = call;
  }

  static trace(call: CheckedCall, caller: Error): CheckedCall {
    call.#call.caller = caller;
    return call;
  }

  override [addTo](catcher: Catcher): this {
    checkCatcher(catcher.keys, catcher.handler);
    return super[addTo](catcher);
  }
}

/** A client whose methods check their arguments first. */
export class CheckedClient extends CarefulClient {
  static {
    // The compiler cannot follow methods that a loop looks up and adds.
    type Methods = Record<string, (first: never, second: never) => unknown>;
    const base = CarefulClient.prototype as unknown as Methods;
    const own = this.prototype as unknown as Methods;
    for (const [name, rule] of Object.entries(BUILDER_RULES)) {
      const method = base[name]!;
      own[name] = function (first, second) {
        return method.call(this, (rule(first, second) ?? first) as never, second);
      };
    }
    for (const [name, rule] of Object.entries(VERB_RULES)) {
      const verb = base[name]!;
      own[name] = traced((client, first, second, caller) => {
        rule(first, second, name);
        return CheckedCall.trace(verb.call(client, first, second) as CheckedCall, caller);
      });
    }
  }

  override addon(...addons: (Addon | Absent)[]): never {
    for (const addon of addons) if (addon) checkAddon(addon);
    return super.addon(...addons);
  }
}
