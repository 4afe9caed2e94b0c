import type { Addon, Extensions, HawserRequest, RetryState } from '../../src/index.js';
import { check } from '../kit/index.js';
import {
  afterSending,
  beforeSending,
  type ErrorState,
  type HookState,
  type OneHook,
  ORDER,
  type ResponseState,
  runBefore,
  runOnError,
} from './steps.js';

/** The hooks of `hawser/core`. They accumulate across derived clients, and run in the order added. */
export interface Hooks<Context = unknown> {
  /** Runs once per call. It may change the request, return another, or answer with a `Response`. */
  beforeRequest?: OneHook<HookState<Context>, HawserRequest | Response> | undefined;
  /** Like `beforeRequest`, before each later attempt. */
  beforeRetry?: OneHook<RetryState<Context>, HawserRequest | Response> | undefined;
  /** Runs for each attempt's response, and may return another. To look at the body, read a `clone()`. */
  afterResponse?: OneHook<ResponseState<Context>, Response> | undefined;
  /** Sees every Hawser error before the catchers do, and may return another. */
  beforeError?: OneHook<ErrorState<Context>, Error> | undefined;
}

/**
 * Runs your functions at fixed points of a call.
 * @example api.addon(hooks({ beforeRequest: ({ request }) => { request.headers['x-id'] = id(); } }))
 */
export function hooks<Context = unknown>(options: Hooks<Context>): Addon<Extensions, Context> {
  const { beforeRequest, beforeRetry, afterResponse, beforeError, ...others } = options as Hooks;
  for (const name in others) check(false, name, 'used with hawser, not hawser/core');
  return {
    name: 'hooks',
    accumulates: true,
    order: ORDER,
    middleware: {
      call: beforeSending(beforeRequest),
      retry: afterSending(afterResponse),
    },
    beforeRetry: (state) => runBefore(beforeRetry, state),
    mapError: (error) => runOnError(beforeError, error),
  };
}
