import type { Middleware, Next } from '../kernel/dispatch.js';
import type { HawserRequest } from '../kernel/request.js';
import type { CallInfo } from '../kernel/state.js';
import { discardAtEnd, lifetimeOf } from '../tools/lifetimes.js';
import { bodyOf, type BodySource } from '../tools/responses.js';
import { checkNext, checkResponse } from './checks/requests.js';

interface Received {
  response: Response;
  body: BodySource | undefined;
  passed: HawserRequest;
}

/**
 * A safety net under careless middleware. A response that it got from `next`, and neither returned
 * nor began to read, is cancelled when the request's lifetime ends. While the middleware is at
 * work, all that it holds is its own.
 */
export const sweepAfter =
  (middleware: Middleware): Middleware =>
  async (request, next, call) => {
    // Unset once the middleware has returned: it may keep `receive`, which must then hold no response.
    let held: Received[] | undefined = [];
    const receive: Next = async (passed) => {
      const response = await next(checkNext(passed));
      const received = { response, body: bodyOf(response), passed };
      if (held) held.push(received);
      // The response came after the middleware had returned. Give code that still awaits it one turn to start
      // reading.
      else setTimeout(drop, 0, received, request, call);
      return response;
    };

    let returned: Response | undefined;
    try {
      return (returned = checkResponse(await middleware(request, receive, call), call));
    } finally {
      const made = held.map(({ response }) => response).includes(returned!) ? undefined : returned;
      for (const received of held)
        if (received.response !== returned) drop(received, request, call, made);
      held = undefined;
    }
  };

function drop(
  { response, body, passed }: Received,
  request: HawserRequest,
  call: CallInfo,
  made?: Response,
): void {
  const lifetime = lifetimeOf(request, call);
  // A request that is meant to outlive its call is forked, or goes under a signal of its own.
  const isOutliving =
    lifetimeOf(passed, call) !== lifetime || (lifetime.isOver && passed.signal !== lifetime.signal);
  if (!isOutliving) discardAtEnd(lifetime, response, body, made);
}
