// Runs random stacks of addons against a faulty server, and checks the rules of docs/architecture.md.
// It needs a process of its own, with --expose-gc.
import { getEventListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import { makeCall } from './calls.mjs';
import { clientsOf } from './clients.mjs';
import { planOf } from './plan.mjs';
import { cutOff, SECRET, startServers } from './server.mjs';

/** Draws run side by side, since most of their time is waiting. */
const BATCH = 25;
/** How many times, 20 ms apart, a batch may have something left before that counts. */
const PATIENCE = 150;
const MAX_LEFTOVERS = 10;

class Draw {
  /** Responses that the server has not finished, streams that factories made, and calls that have ended. */
  open = new Set();
  files = [];
  remains = [];
  /** Errors and log records, as text. */
  outputs = [];
  writes = [];
  store = new Map();
  succeeded = 0;
  openSpans = 0;
  visits = 0;
  sessionsSeen = new Set();
  signal = new AbortController().signal;
  #waiting = [];

  constructor(seed, breaches, isBasic) {
    this.seed = seed;
    this.plan = planOf(seed, isBasic);
    this.script = [...this.plan.script];
    this.usesBearer = ['refresh', 'token', 'asyncBearer', 'page'].includes(this.plan.carrier);
    this.breach = (rule, what) => void breaches.push({ seed, rule, what });
  }

  waitFor(kind, count, act) {
    this.#waiting.push({ kind, count, act });
  }

  /** Something has happened at which a call may be aborted. */
  moment(kind) {
    for (const waiter of this.#waiting)
      if (waiter.kind === kind && waiter.count-- === 0) waiter.act();
  }

  async run(library, servers) {
    // Kept to the end, with all that their addons hold.
    this.clients = clientsOf(library, this, servers[this.plan.wire === 'plain' ? 0 : 1]);
    for (const wave of [0, 1]) {
      if (wave) this.changeUser?.();
      const calls = this.plan.calls.map(
        (call, index) =>
          call.wave === wave && makeCall(library, this, this.clients[call.user], call, index),
      );
      await Promise.all(calls);
    }
    this.#waiting = [];
    if ([...this.outputs, JSON.stringify([...this.store])].join().includes(SECRET))
      this.breach(7, 'a secret was shown');
  }

  leftovers() {
    // A cache's refresh outlives its call by design, so the server gives up on one that it has stalled.
    if (this.plan.addons.includes('cache') && this.plan.cacheControl.includes('stale')) {
      for (const response of this.open) cutOff(response);
    }
    const kinds = {
      socket: this.open.size,
      span: this.openSpans,
      file: this.files.some(({ isOpen }) => isOpen),
      listener: getEventListeners(this.signal, 'abort').length,
      'finished call': this.remains.some((reference) => reference.deref()),
    };
    return Object.keys(kinds).filter((kind) => kinds[kind]);
  }

  async closeTransport() {
    const { promise, resolve } = withResolvers();
    const timer = setTimeout(resolve, 10_000, 'hung');
    const closed = this.ownTransport?.close({ timeout: 60_000 });
    for (const agent of Object.values(this.agents ?? {})) agent.destroy();
    if (await Promise.race([closed, promise])) this.breach(6, 'close() hung');
    clearTimeout(timer);
  }

  /** Once all is over, both slots of `limit` must be free again. */
  async checkSlots() {
    if (!this.plan.addons.includes('limit')) return;
    let arrived = 0;
    const { promise, resolve } = withResolvers();
    const meet = () => (++arrived === 2 && resolve(), promise.then(() => new Response()));
    const api = ['dedupe', 'cache', 'breaker', 'retry', 'bearer', 'replicas'].reduce(
      (from, name) => from.without(name),
      this.clients.nobody,
    );
    const probe = () =>
      api
        .addon({ order: 31, middleware: { network: meet } })
        .timeout(3000)
        .post()
        .text()
        .catch(() => {});
    await Promise.all([probe(), probe()]);
    if (arrived < 2) this.breach(6, 'a slot was left');
  }
}

function withResolvers() {
  let resolve;
  return { promise: new Promise((settle) => (resolve = settle)), resolve };
}

const countTimers = () =>
  process.getActiveResourcesInfo().filter((name) => name === 'Timeout').length;

async function checkLeftovers(batch, timersBefore) {
  const isClean = () =>
    !batch.flatMap((draw) => draw.leftovers()).length && countTimers() <= timersBefore;
  for (let round = 0; round < PATIENCE; round++) {
    await sleep(10);
    globalThis.gc();
    await sleep(10);
    if (isClean()) return;
  }
  for (const draw of batch)
    for (const kind of draw.leftovers()) draw.breach(6, `a ${kind} was left`);
  if (countTimers() > timersBefore)
    batch[0].breach(6, 'a timer was left by this draw or one of those after it');
}

/**
 * @param library What run.mjs bundles, with an `otherCopy` of the same.
 * @param seeds After this many draws, the seeds start again.
 * @param isEnough Ends the run early, given the breaches so far.
 */
export async function runModel(
  library,
  { first, draws, seeds = draws, isEnough, isBasic, certificate },
) {
  const seedOf = (draw) => first + (draw % seeds);
  const breaches = [];
  const running = new Map();
  const servers = [await startServers(running), await startServers(running, certificate)];
  const report = { draws: 0, calls: 0, succeeded: 0, breaches };
  for (const event of ['uncaughtException', 'unhandledRejection']) {
    process.on(event, (error) =>
      breaches.push({
        seed: seedOf(report.draws),
        rule: 5,
        what: `${event} in this batch: ${inspect(error)}`,
      }),
    );
  }

  while (report.draws < draws && !isEnough(breaches)) {
    // The server tells draws apart by their seeds, so no batch may hold one twice.
    const length = Math.min(BATCH, seeds, draws - report.draws);
    const batch = Array.from(
      { length },
      (_, index) => new Draw(seedOf(report.draws + index), breaches, isBasic),
    );
    const timersBefore = countTimers();
    running.clear();
    for (const draw of batch) running.set(draw.seed, draw);
    await Promise.all(batch.map((draw) => draw.run(library, servers)));
    // Waiting for what never goes is slow, and each leak slows all later collections.
    if (breaches.filter(({ rule }) => rule === 6).length < MAX_LEFTOVERS) {
      await checkLeftovers(batch, timersBefore);
      await Promise.all(batch.map((draw) => draw.checkSlots()));
      await Promise.all(batch.map((draw) => draw.closeTransport()));
      await checkLeftovers(batch, timersBefore);
    }
    for (const draw of batch) {
      report.draws++;
      report.calls += draw.plan.calls.length;
      report.succeeded += draw.succeeded;
    }
  }
  for (const { close } of servers) close();
  return report;
}
