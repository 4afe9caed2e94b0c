import { bearer, breaker, dedupe, delay, limit, retryBudget } from 'hawser/addons';
import { storing } from './bearer/token-server.js';
import { gate, times } from './held.js';
import { quickRetry } from './script.js';

export const NAMES = ['bearer', 'breaker', 'dedupe', 'delay', 'limit', 'retry'];

export function makeAddons(log) {
  const note = (event, result) => () => (log.push(event), result);
  return {
    bearer: bearer(storing(note('refresh', 'new'))),
    breaker: breaker({ isFailure: ({ response }) => void log.push(`judge ${response?.status}`) }),
    dedupe: dedupe(),
    delay: delay(note('delay', 0)),
    limit: limit({ concurrency: 1, limiter: { consume: note('consume', Promise.resolve()) } }),
    retry: quickRetry({ budget: retryBudget(), onRetry: note('retry', undefined) }),
  };
}

/** Two identical reads meet an expired token, and then a 503. Gives all that happened, in order. */
export async function story(order, connect) {
  const log = [];
  const statuses = [401, 503, 200];
  const api = await connect((authorization) => {
    log.push(`send ${authorization}`);
    return statuses.shift() ?? 200;
  });
  const addons = makeAddons(log);
  // Both calls retry in the same tick, so that they are in flight together again.
  let waiting;
  const together = (request, next) => {
    if (!request.attempt) return next(request);
    if (waiting) waiting.open();
    return (waiting ??= gate()).promise.then(() => next(request));
  };
  const complete = order.reduce(
    (built, name) => built.addon(addons[name]),
    api.use(together, 'attempt'),
  );
  const answers = await Promise.all(times(2, () => complete.get().text()));
  return { order, answers, log };
}

const sent = (token, code) => ['delay', 'consume', `send Bearer ${token}`, `judge ${code}`];
export const expected = {
  answers: ['rope', 'rope'],
  log: [...sent('old', 401), 'refresh', ...sent('new', 503), 'retry', 'retry', ...sent('new', 200)],
};
