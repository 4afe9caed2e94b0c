// Runs http-cache-tests in its browser mode. The suite keeps state in its modules: one run a thread.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { getResults, runTests } from 'http-cache-tests/client/runner.mjs';
import config from 'http-cache-tests/server/handle-config.mjs';
import state from 'http-cache-tests/server/handle-state.mjs';
import test from 'http-cache-tests/server/handle-test.mjs';
import groups from 'http-cache-tests/tests/index.mjs';

const handlers = new Map(Object.entries({ config, state, test }));

/** Gives each test's result by its id: `true`, or the kind of failure and a message. */
export async function runSuite(fetch) {
  // The suite's own server listens on every interface, and serves files.
  const server = createServer((request, response) => {
    const [, name, ...segments] = request.url.split('?')[0].split('/');
    if (handlers.has(name)) handlers.get(name)(segments, request, response);
    else response.writeHead(404).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    await runTests(groups, fetch, true, `http://127.0.0.1:${server.address().port}`);
    return getResults();
  } finally {
    server.close();
    server.closeAllConnections();
  }
}
