import { type Addon, type CallInfo, checkFunction, type Outcome } from '../src/index.js';
import { observe } from './support/observe.js';
import { ORDER } from './support/order.js';

/** One metric of a `Server-Timing` header. */
export interface ServerTiming {
  name: string;
  /** In milliseconds; 0 if the server gave none. */
  duration: number;
  description: string;
}

/** One attempt, until its headers came or it failed. */
export interface AttemptTiming {
  /** In milliseconds. */
  duration: number;
  status?: number;
  error?: unknown;
  serverTiming: ServerTiming[];
}

/** A call that has ended. */
export interface Timing extends Outcome {
  /** In milliseconds: auth, attempts, waits and a buffering reader. */
  duration: number;
  attempts: AttemptTiming[];
  /** That of the final response. */
  serverTiming: ServerTiming[];
}

const QUOTED = '"(?:[^"\\\\]|\\\\.)*"';

/** Splits at a separator, except inside quotes. */
const split = (text: string, separator: string): string[] =>
  (text.match(new RegExp(`(?:${QUOTED}|[^${separator}])+`, 'g')) ?? []).map((part) => part.trim());

function serverTimingOf(response: Response | undefined): ServerTiming[] {
  return split(response?.headers.get('server-timing') ?? '', ',').flatMap((metric) => {
    const [name = '', ...parameters] = split(metric, ';');
    // Of a repeated parameter, the first counts.
    const valueOf = (key: string): string => {
      const parameter = parameters.find((one) => one.split('=')[0]?.trim().toLowerCase() === key);
      const value = parameter?.replace(/^[^=]*=?\s*/, '') ?? '';
      return /^".*"$/.test(value) ? value.slice(1, -1).replace(/\\(.)/g, '$1') : value;
    };
    const duration = Number(valueOf('dur'));
    if (!/^[^\s="]+$/.test(name)) return [];
    return {
      name,
      duration: Number.isFinite(duration) ? duration : 0,
      description: valueOf('desc'),
    };
  });
}

interface Attempt {
  startedAt: number;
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
    order: ORDER.timing,
    middleware: {
      async attempt(request, next, call) {
        const attempt: Attempt = { startedAt: performance.now() };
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
      const attempts = (attemptsOf.get(call) ?? []).map(
        ({ startedAt, timing }) =>
          timing ?? { duration: since(startedAt), error: outcome.error, serverTiming: [] },
      );
      const serverTiming = serverTimingOf(outcome.response);
      observe(report, { ...outcome, duration: since(call.startedAt), attempts, serverTiming });
    },
  };
}
