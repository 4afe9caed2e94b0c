import { expect, test } from '@jest/globals';
import { replicas } from 'hawser/addons';
import { runWithAKill } from '../bench/chaos/replicas.mjs';
import { printedBy } from './support/child.js';
import { client } from './support/client.js';

const CALLS = 400;

const trial = (overrides: object) =>
  printedBy(`
    import { isHawserError } from 'hawser';
    import * as addons from 'hawser/addons';
    import { createHawser } from './bench/chaos/hawser.mjs';
    import { SETTINGS } from './bench/chaos/settings.mjs';
    // Not bundled, because it starts the server from a file beside its own.
    import { runTrial } from '${new URL('../bench/chaos/trial.mjs', import.meta.url)}';

    const settings = {
      ...SETTINGS,
      calls: ${CALLS},
      callers: 25,
      tokenLifetime: 200,
      isExpected: isHawserError,
      ...${JSON.stringify(overrides)},
    };
    print(await runTrial((origin) => createHawser(client(origin), addons, settings), settings));
  `);

const none = {
  wrongBodies: 0,
  lostWrites: 0,
  doubleWrites: 0,
  strayErrors: 0,
  unhandledRejections: 0,
  timersLeft: 0,
  socketsLeft: 0,
  leaks: 0,
};

test('calls come through every kind of fault, and leave nothing behind', async () => {
  const { violations, faults, succeeded } = await trial({});
  expect(violations).toEqual(none);
  expect(Object.keys(faults).sort()).toEqual([
    '401',
    '429',
    '503',
    'cut',
    'reset',
    'stall',
    'stallInBody',
  ]);
  // On a loaded machine sound attempts time out too. Without retries a fifth of the calls would fail.
  expect(succeeded).toBeGreaterThanOrEqual(CALLS * 0.97);
});

test('calls that are aborted or run out of budget leave nothing behind either', async () => {
  const { violations, errors, succeeded } = await trial({ budget: true, aborts: true });
  expect(violations).toEqual(none);
  expect(errors.aborted).toBeGreaterThan(0);
  expect(succeeded).toBeGreaterThan(CALLS / 2);
  expect(succeeded + errors.aborted).toBeLessThan(CALLS);
});

test('no GET fails when one of three replicas is killed', async () => {
  const clientFor = (bases) => client(bases[0]).addon(replicas(bases, { strategy: 'rotate' }));
  expect(await runWithAKill(clientFor, CALLS)).toEqual({ succeeded: CALLS, failed: 0 });
});
