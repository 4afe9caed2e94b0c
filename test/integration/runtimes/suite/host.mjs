import { hawser } from 'hawser';
import { ok, sleep } from './harness.mjs';

/** What the runner and the file in hosts/ say about this run. */
export const host = {};

export const client = (base) =>
  host.transport ? hawser(base).transport(host.transport) : hawser(base);

/** Has the server give these replies in turn. server.mjs says what a reply can hold. */
export async function plan(...replies) {
  const init = { method: 'POST', body: JSON.stringify(replies) };
  const id = await (await fetch(`${host.origin}/plan`, init)).json();
  const path = `/play/${id}`;
  const seen = async () => (await fetch(`${host.origin}/seen/${id}`)).json();
  const requests = async () => (await seen()).requests;
  async function until(condition, problem) {
    for (let polls = 0; !condition(await requests()); polls++) {
      ok(polls < 200, problem);
      await sleep(25);
    }
  }
  return {
    path,
    url: host.origin + path,
    otherUrl: host.otherOrigin + path,
    api: client(host.origin + path),
    requests,
    preflights: async () => (await seen()).preflights,
    arrived: () => until((all) => all.length, 'No request arrived'),
    closed: () => until((all) => all.every((one) => one.isClosed), 'The connection stayed open'),
  };
}

/** Whether these are the bytes of a reply with this `size`. */
export const isWhole = (bytes, size) =>
  bytes.length === size && bytes.every((byte, index) => byte === index % 251);

export const streamOf = (...chunks) =>
  new ReadableStream({
    pull: (controller) => (chunks.length ? controller.enqueue(chunks.shift()) : controller.close()),
  });
