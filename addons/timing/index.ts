import { checkFunction } from '../../src/check.js';
import type { Addon, CallInfo, Outcome } from '../../src/index.js';
import { observe } from '../common/callbacks.js';
import { TIMING_ORDER } from '../common/orders.js';
import { type Phases, trace, type Trace, type Traced } from '../common/trace.js';
import { type ServerTiming, serverTimingOf } from './server-timing.js';

export type { Phases, ServerTiming };

/** One attempt, until its headers came or it failed. `nodeTransport()` adds `phases` and `address`. */
export interface AttemptTiming extends Trace {
  /** How long the attempt took, in milliseconds. */
  duration: number;
  status?: number;
  error?: unknown;
  serverTiming: ServerTiming[];
}

/** A call that has ended. */
export interface Timing extends Outcome {
  /** In milliseconds: auth, attempts, waits, and the reading of the body by `.json()` or the like. */
  duration: number;
  attempts: AttemptTiming[];
  /** The path with its placeholders unfilled, such as `/users/{id}`, if it had any: a label for a metric. */
  template?: string;
  /** The `Server-Timing` of the final response. */
  serverTiming: ServerTiming[];
}

interface Attempt {
  startedAt: number;
  trace: Trace;
  timing?: AttemptTiming;
}

/**
 * Reports how long each call and each of its attempts took, once the call has ended.
 * @example api.addon(timing(({ duration }) => histogram.observe(duration)))
 */
export function timing(report: (timing: Timing) => unknown): Addon {
  checkFunction(report, 'The argument of timing');
  const attemptsOf = new WeakMap<CallInfo, Attempt[]>();
  const since = (start: number): number => performance.now() - start;

  return {
    name: 'timing',
    accumulates: true,
    order: TIMING_ORDER,
    middleware: {
      async attempt(request, next, call) {
        // Several `timing()`s share one trace.
        const attempt: Attempt = {
          startedAt: performance.now(),
          trace: ((request.options as Traced)[trace] ??= {}),
        };
        attemptsOf.set(call, [...(attemptsOf.get(call) ?? []), attempt]);
        try {
          const response = await next(request);
          const { status } = response;
          attempt.timing = {
            duration: since(attempt.startedAt),
            status,
            serverTiming: serverTimingOf(response),
          };
          return response;
        } catch (error) {
          attempt.timing = { duration: since(attempt.startedAt), error, serverTiming: [] };
          throw error;
        }
      },
    },
    onOutcome(outcome, call) {
      // A timeout or an abort can end the call before its last attempt has noticed.
      const attempts = (attemptsOf.get(call) ?? []).map(({ startedAt, timing, trace }) => ({
        ...(timing ?? { duration: since(startedAt), error: outcome.error, serverTiming: [] }),
        ...trace,
      }));
      const serverTiming = serverTimingOf(outcome.response);
      const template = call.settings.target.template?.replace(/^([^:/]+:)?\/\/[^/]*/, '');
      observe(report, {
        ...outcome,
        duration: since(call.startedAt),
        attempts,
        serverTiming,
        ...(template && { template }),
      });
    },
  };
}
