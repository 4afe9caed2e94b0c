// Runs the suite in workerd.
import { hawser } from 'hawser';
import { bearer, breaker, cache, dedupe, limit, retry, retryBudget } from 'hawser/addons';
import { runSuite } from '../suite/index.mjs';

// workerd refuses timers, I/O and random numbers at the top level, where users make their clients.
hawser().addon(bearer({ token: 'a' }), breaker(), cache(), dedupe(), limit());
retry({ budget: retryBudget() });

let handle;

export default {
  fetch: (request) => handle(request),
  test: (_, { settings, self }) =>
    runSuite({
      ...settings,
      serve(handler) {
        handle = handler;
        return { call: (path) => self.fetch(`http://self${path}`), stop() {} };
      },
    }),
};
