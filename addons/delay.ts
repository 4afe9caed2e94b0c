import { checkNumber, MAX_DELAY } from '../src/check.js';
import type { Addon, Extensions, HawserRequest } from '../src/index.js';
import { DELAY_ORDER } from './common/orders.js';
import { wait } from './kit/signals.js';

/**
 * Pauses before each attempt that goes to the network. An abort or the timeout ends the pause.
 * @param ms The pause in milliseconds, or a function that gives it.
 * @example api.addon(delay(() => Math.random() * 1000))
 */
export function delay<Context = unknown>(
  ms: number | ((request: HawserRequest<Context>) => number),
): Addon<Extensions, Context> {
  if (typeof ms !== 'function') checkNumber(ms, 'delay', 0, MAX_DELAY);
  return {
    name: 'delay',
    order: DELAY_ORDER,
    identity: '',
    middleware: {
      async reuse(request, next) {
        const pause =
          typeof ms === 'function'
            ? checkNumber(ms(request), 'The result of delay', 0, MAX_DELAY)
            : ms;
        if (pause) await wait(pause, request.signal);
        return next(request);
      },
    },
  };
}
