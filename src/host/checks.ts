// What the compiler checks, again for those who do without it.

import type { Addon } from '../addon.js';
import type { BaseCall } from '../call.js';
import type { Catcher } from '../catchers.js';
import { check, checkFunction, checkObject } from '../check.js';
import { type Stage, STAGES } from '../middleware.js';
import { tagOf } from '../request/body-kinds.js';
import type { Optional } from '../request/request.js';
import type { Codec } from '../response/content.js';
import { discard } from '../response/response.js';
import { ignore } from '../signals.js';
import type { CallInfo } from '../state.js';
import { directBodyOf } from './direct-body.js';

export function checkAddon(addon: Addon): void {
  const { middleware = {} } = checkObject(addon, 'An addon (call its factory)');
  for (const [stage, handler] of Object.entries(middleware)) {
    check(STAGES.includes(stage as Stage), 'The stage', `one of ${STAGES.join(', ')}`);
    checkFunction(handler, 'Middleware');
  }
}

const isCatchable = (key: unknown): boolean =>
  typeof key === 'string' ? /\D/.test(key) : Number.isInteger(key);

export function checkCatcher({ keys, handler }: Catcher): void {
  check(keys.every(isCatchable), 'What to catch', 'a status number or an error name');
  checkFunction(handler, 'The handler');
}

/** A mistake after the verb leaves nobody with the call. So that is aborted, and its failure is handled. */
export function checkOrWithdraw(
  call: Pick<BaseCall<unknown>, 'open'>,
  checkArguments: () => void,
): void {
  try {
    checkArguments();
  } catch (error) {
    const controller = new AbortController();
    controller.abort(error);
    call.open(discard, undefined, { signal: controller.signal }).catch(ignore);
    throw error;
  }
}

export function checkCodec(codec: Optional<Codec> | undefined): void {
  check(codec?.parse ?? codec?.stringify, 'codec', '{ parse, stringify }');
  for (const name of ['parse', 'stringify'] as const) checkFunction(codec?.[name] ?? String, name);
}

/** Refuses what is not a response. A mock with only a `status` passes if Hawser will not have to read it. */
export function checkResponse(value: Response, call: CallInfo): void {
  const isUsable =
    value?.status >= 0 &&
    (directBodyOf(value) ??
      (typeof value.headers?.get === 'function' || (!call.buffering && call.accepts(value))));
  check(
    isUsable,
    'The result of middleware or a transport',
    'a Response, such as Response.json(data)',
  );
}

/** Its JSON would be refused too, but with less advice. */
export function checkNoElement(body: unknown): void {
  check(
    !/^HTML\w*Element$/.test(tagOf(body)),
    'The body',
    'data, not an element; for a <form>, pass new FormData(form)',
  );
}
