// Runs in a project that has installed the package. Each build makes every kind of error, and the
// other build's guards judge them.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const imported = { ...(await import('hawser')), ...(await import('hawser/addons')) };
const required = { ...require('hawser'), ...require('hawser/addons') };

const server = createServer((request, response) => {
  if (request.url === '/ok') response.end('{"ok":true}');
  else if (request.url === '/text') response.end('not JSON');
  else if (request.url === '/reset') request.socket.destroy();
  else if (request.url !== '/stall') response.writeHead(404).end();
}).listen(0, '127.0.0.1');
await once(server, 'listening');

const refuseAll = {
  '~standard': { version: 1, vendor: 'test', validate: () => ({ issues: [{ message: 'No' }] }) },
};

async function exercise(build, judge) {
  const api = build.hawser(`http://127.0.0.1:${server.address().port}`).addon(build.schema());
  const outcomes = await Promise.allSettled([
    api.get('/missing').json(),
    api.get('/reset').json(),
    api.get('/text').json(),
    api.get('/ok').json(refuseAll),
    api.timeout(20).get('/stall').json(),
    api.maxBytes(1).get('/ok').json(),
  ]);
  const guardsThatAccept = (error) =>
    Object.keys(judge)
      .filter((name) => /^is\w+Error$/.test(name) && judge[name](error))
      .sort();

  // The other build's call fails inside this one's hook, which is no reason to retry.
  let hookRuns = 0;
  const failing = () => (hookRuns++, judge.hawser(api.toUrl()).get('/reset').text());
  await api
    .addon(build.retry({ delay: () => 0 }), build.hooks({ afterResponse: failing }))
    .put('a', '/ok')
    .catch(() => {});

  return {
    hookRuns,
    body: await api.get('/ok').json(),
    guards: Object.fromEntries(
      outcomes.map(({ reason }) => [reason?.name, guardsThatAccept(reason)]),
    ),
  };
}

console.log(
  JSON.stringify({
    sharesClasses: imported.HawserError === required.HawserError,
    imported: await exercise(imported, required),
    required: await exercise(required, imported),
  }),
);
server.close().closeAllConnections();
