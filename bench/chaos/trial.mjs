import { setImmediate, setTimeout } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { start } from '../child.mjs';
import { answerFor } from './answers.mjs';

/** Of four calls, one writes, two are the same read, and one reads that URL as another user. */
function planCall(index) {
  const place = index % 4;
  if (place === 0) {
    const name = `write ${index}`;
    return { name, path: '/orders', user: 'a', body: { name } };
  }
  const path = `/items/${index - place}`;
  const user = place === 3 ? 'b' : 'a';
  return { name: `${path} for ${user}`, path, user };
}

const countActive = (kind) =>
  process.getActiveResourcesInfo().filter((name) => kind.test(name)).length;

/** Timers must be gone at once. A socket takes a moment to close, at both of its ends. */
async function findLeftovers(server) {
  await setImmediate();
  const timersLeft = countActive(/^Timeout/);
  const sockets = async () => countActive(/^TCP/) + (await server.ask('open'));
  for (let polls = 0; polls < 100 && (await sockets()); polls++) await setTimeout(20);
  return { timersLeft, socketsLeft: await sockets() };
}

/** More than this, from a tenth of the calls to all of them, is a leak. */
const MAX_MEGABYTES_KEPT = 5;

async function settledMegabytes() {
  // Finalizers run between collections, and free more.
  for (let pass = 0; pass < 4; pass++) await setTimeout(20).then(globalThis.gc);
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 1e6;
}

/**
 * Sends the calls through a faulty server, and reports what became of them. It needs a process of its own, with --expose-gc.
 * @param createSend Takes the server's origin, and gives the function that makes one call.
 */
export async function runTrial(createSend, settings) {
  const server = await start(new URL('server.mjs', import.meta.url), [JSON.stringify(settings)]);
  const send = await createSend(server.greeting);
  const confirmedWrites = [];
  const report = { succeeded: 0, errors: {} };
  const violations = { wrongBodies: 0, strayErrors: 0, unhandledRejections: 0 };
  process.on('unhandledRejection', () => violations.unhandledRejections++);

  async function makeCall(index) {
    const call = planCall(index);
    // 49 shares no factor with 4, so that every kind of call is aborted.
    if (settings.aborts && index % 49 === 0) call.signal = AbortSignal.timeout(index % 200);
    try {
      const answer = await send(call);
      report.succeeded++;
      if (!isDeepStrictEqual(answer, answerFor(call.name))) violations.wrongBodies++;
      if (call.body) confirmedWrites.push(call.name);
    } catch (error) {
      const isOwnAbort = call.signal?.aborted && error === call.signal.reason;
      const kind = isOwnAbort ? 'aborted' : `${error.name} ${error.status ?? ''}`.trim();
      report.errors[kind] = (report.errors[kind] ?? 0) + 1;
      // Such as another caller's abort, come through a shared request.
      if (!isOwnAbort && settings.isExpected?.(error) === false) violations.strayErrors++;
      // An open circuit fails calls at once, so without a pause it would use up the whole trial.
      if (error.retryAt) await setTimeout(100);
    }
  }

  let next = 0;
  const keepCalling = async (until) => {
    while (next < until) await makeCall(next++);
  };
  const callUntil = (until) =>
    Promise.all(Array.from({ length: settings.callers }, () => keepCalling(until)));
  await callUntil(settings.calls / 10);
  const early = await settledMegabytes();
  await callUntil(settings.calls);

  const leftovers = await findLeftovers(server);
  const megabytesKept = Number(((await settledMegabytes()) - early).toFixed(1));
  // Used last, so that the client and all that its addons hold are alive at both readings.
  violations.leaks = Number(megabytesKept > MAX_MEGABYTES_KEPT && !!send);

  const { requests, faults, applied } = await server.ask('totals');
  await server.stop();
  const doubleWrites = Object.values(applied).filter((times) => times > 1).length;
  const lostWrites = confirmedWrites.filter((name) => !applied[name]).length;
  return {
    ...report,
    megabytesKept,
    requests,
    faults,
    violations: { ...violations, doubleWrites, lostWrites, ...leftovers },
  };
}
