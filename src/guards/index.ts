// Fits each guard to its point in the kernel.
import type { Absent, Addon } from '../addon.js';
import { BaseCall } from '../call/call.js';
import { addTo, type Catcher } from '../call/catchers.js';
import { mapError } from '../call/map-error.js';
import type { CallState } from '../call/state.js';
import { BaseClient, type Client } from '../client/client.js';
import type { Parts } from '../parts.js';
import { BUILDER_RULES, checkAddon, checkCatcher, VERB_RULES } from './arguments.js';
import { adopt } from './bodies/foreign.js';
import { encodeWholeBody } from './bodies/index.js';
import { DecodedContent } from './charsets.js';
import { explainFetchLimit } from './fetch-limit.js';
import { checkChangedHeaders } from './headers.js';
import { checkRequest, checkResponse } from './requests.js';
import { attribute, traced } from './stack.js';
import { sweepAfter } from './sweep.js';
import { holdUploads, makeHeldBody, transmitHeld } from './uploads/index.js';
import { uploadOf } from './uploads/upload.js';

type TracedState = CallState & { caller?: Error };

class GuardedCall extends BaseCall {
  readonly #call: TracedState;

  constructor(call: CallState, replay: (catchers: readonly Catcher[]) => Client) {
    checkRequest(call.request, call);
    const upload = uploadOf(call.request.body);
    if (upload) {
      upload.wasPassed = true;
      call.chain = [holdUploads, ...call.chain];
    }
    super(call, replay);
    this.#call = call;
  }

  static trace(call: GuardedCall, caller: Error): GuardedCall {
    call.#call.caller = caller;
    return call;
  }

  override [addTo](catcher: Catcher): this {
    checkCatcher(catcher.keys, catcher.handler);
    return super[addTo](catcher);
  }
}

export class GuardedClient extends BaseClient {
  static {
    // The compiler cannot follow methods that a loop looks up and adds.
    type Methods = Record<string, (first: never, second: never) => unknown>;
    const base = BaseClient.prototype as unknown as Methods;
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
        return GuardedCall.trace(verb.call(client, first, second) as GuardedCall, caller);
      });
    }
  }

  override addon(...addons: (Addon | Absent)[]): never {
    for (const addon of addons) if (addon) checkAddon(addon);
    return super.addon(...addons) as never;
  }
}

export const guardedParts: Parts = {
  Call: GuardedCall as typeof BaseCall,
  encodeBody: encodeWholeBody,
  makeBody: makeHeldBody,
  wrapMiddleware: (middleware, { isTidy }) => (isTidy ? middleware : sweepAfter(middleware)),
  transmit(request, call) {
    // Without middleware, the request is the one that the verb has checked.
    if (call.chain.length) {
      checkRequest(request, call);
      checkChangedHeaders(request.headers, call.config.headers.merged());
      request.body = adopt(request.body, request.headers) ?? request.body;
    }
    return transmitHeld(request, call);
  },
  checkResponse,
  Content: DecodedContent,
  mapError(error, call: TracedState) {
    if (call.owns(error)) {
      explainFetchLimit(error, call);
      attribute(error, call.caller);
    }
    return mapError(error, call);
  },
};
