import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from '@jest/globals';
import { until } from '../support/server.js';

const CHUNK = Buffer.alloc(64 * 1024, 'x');
// Far more than the kernel's socket buffers hold.
const TOTAL = 1024 * CHUNK.length;

/** A large body, and a check that whoever takes it stops well before its end. */
export function largeSource() {
  let given = 0;
  async function* chunks() {
    for (; given < TOTAL; given += CHUNK.length) yield CHUNK;
  }
  async function expectStall() {
    await until(() => given);
    for (let before; before !== given; await sleep(150)) before = given;
    expect(given).toBeLessThan(TOTAL);
  }
  return { chunks: chunks(), size: TOTAL, expectStall };
}
