import './cases/sending.mjs';
import './cases/reading.mjs';
import './cases/credentials.mjs';
import './cases/failing.mjs';
import './cases/resilience.mjs';
import './cases/transfers.mjs';
import './cases/helpers.mjs';
import './cases/everyday.mjs';
import './cases/servers.mjs';
import './cases/http2.mjs';
import './cases/browsers.mjs';
import { runCases } from './harness.mjs';
import { host } from './host.mjs';

export async function runSuite(settings) {
  Object.assign(host, settings);
  const body = JSON.stringify(await runCases(host.traits));
  await (await fetch(`${host.origin}/report`, { method: 'POST', body })).text();
}
