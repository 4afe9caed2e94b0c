// Makes one call of a draw, and checks what its caller gets.
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import { currentUser, failedReads, planted } from './clients.mjs';
import { answerFor, contentOf } from './server.mjs';

const TIMEOUT = 400;
/** A call without a timeout that takes this long has hung. */
const HANG = 15_000;
const bodyFailure = new Error('The disk failed');
const reason = new Error('The caller left');

/** A stream whose `isOpen` tells whether it holds a resource, as a file would. */
function streamOf(kind, content, fault) {
  const state = { isOpen: kind !== 'iterable' };
  const halves = [content.slice(0, 100), content.slice(100)].map((half) => Buffer.from(half));
  async function read() {
    await sleep(1);
    if (fault === 'atOnce' || (fault === 'midway' && halves.length < 2))
      throw ((state.isOpen = false), bodyFailure);
    const chunk = halves.shift();
    state.isOpen &&= !!chunk;
    return chunk;
  }
  const close = () => void (state.isOpen = false);
  const stream = {
    node() {
      const made = new Readable({
        read: () =>
          void read().then(
            (chunk) => made.push(chunk ?? null),
            (error) => made.destroy(error),
          ),
      });
      // A file that is missing fails by itself, before anyone reads it.
      if (fault === 'atOnce') setImmediate(() => made.destroy(bodyFailure));
      return made.on('close', close);
    },
    web: () =>
      new ReadableStream(
        {
          pull: (to) => read().then((chunk) => (chunk ? to.enqueue(chunk) : to.close())),
          cancel: close,
        },
        { highWaterMark: 0 },
      ),
    async *iterable() {
      state.isOpen = true;
      try {
        for (let chunk; (chunk = await read());) yield chunk;
      } finally {
        close();
      }
    },
  }[kind]();
  return { stream, state };
}

async function bodyOf(draw, { body: kind, isFactory, bodyFault }, content) {
  const whole = {
    text: () => content,
    bytes: () => Buffer.from(content),
    blob: () => new Blob([content]),
    form() {
      const form = new FormData();
      form.set('content', content);
      return form;
    },
  }[kind];
  if (whole) return isFactory ? whole : whole();
  if (isFactory) {
    return () => {
      const { stream, state } = streamOf(kind, content, bodyFault);
      draw.files.push(state);
      return stream;
    };
  }
  const { stream } = streamOf(kind, content, bodyFault);
  // Nothing can tell that a generator has been read.
  if (bodyFault === 'used' && kind !== 'iterable') for await (const chunk of stream) void chunk;
  return stream;
}

/** Each gives the body as text, or nothing if it does not read it. The signal ends a stalled raw body. */
const readers = {
  json: async (call) => `${JSON.stringify(await call.json())}\n`,
  text: (call) => call.text(),
  bytes: async (call) => String(Buffer.from(await call.bytes())),
  raw: async (call) => (await call).text(),
  rawDropped: async (call) => void (await call),
  late: async (call) => (await call, call.text()),
  async lines(call) {
    let text = '';
    const lines = call.lines();
    await sleep(5);
    for await (const line of lines) text += `${line}\n`;
    return text;
  },
  async events(call) {
    let text = '';
    for await (const { data } of call.events()) text += `${data}\n`;
    return text;
  },
  async linesLeft(call) {
    const lines = call.lines();
    await sleep(3);
    await lines.return();
  },
};

async function readPages(draw, api, planned) {
  let count = 0;
  for await (const page of api.paginate({ items: (data) => [data] })) {
    checkBody(draw, planned, `${JSON.stringify(page)}\n`);
    count++;
  }
  if (count !== 2) draw.breach(3, `${count} of two pages were given as all`);
}

/** The session that a server has started for one stranger must reach no other. */
function checkSession(draw, response) {
  const visit = /visit=\d+/.exec(response?.headers.get('set-cookie'))?.[0];
  if (draw.sessionsSeen.has(visit)) draw.breach(1, 'two strangers got one Set-Cookie');
  if (visit) draw.sessionsSeen.add(visit);
}

function checkBody(draw, { user, path }, text) {
  if ([user, 'anyone'].some((owner) => text === answerFor(draw.plan, owner, path))) return;
  const owner = ['ada', 'bo', 'nobody'].find((other) => text === answerFor(draw.plan, other, path));
  if (owner) draw.breach(1, `${user} got the answer for ${owner}`);
  else draw.breach(3, `a body of ${text.length} characters was given as whole`);
}

function checkError(library, draw, planned, error) {
  draw.outputs.push(inspect(error, { depth: null }), JSON.stringify(error));
  const mayBeRefused =
    planned.method !== 'GET' && error.name === 'TypeError' && /unread/.test(error.message);
  // With `fetch`, a raw body that is cut off fails with the runtime's own error.
  const isExpected =
    library.isHawserError(error) ||
    [reason, planted].includes(error) ||
    failedReads.has(error) ||
    mayBeRefused ||
    planned.reader === 'raw';
  if (!isExpected) draw.breach(5, `a call failed with ${inspect(error)}`);
  const owner = error.data?.user;
  if (owner && ![planned.user, 'anyone'].includes(owner))
    draw.breach(1, `${planned.user} got the error for ${owner}`);
}

export async function makeCall(library, draw, api, planned, index) {
  const { user, method, path, reader, abort } = planned;
  const controller = new AbortController();
  const leave = () => controller.abort(reason);
  const { hasTimeouts, startsSessions } = draw.plan;
  const hang = () => (draw.breach(6, 'a call hung'), leave());
  const timers = hasTimeouts
    ? [setTimeout(leave, TIMEOUT * 2)]
    : // A response that was dropped unread holds its connection until it is collected.
      [setTimeout(hang, HANG), setInterval(globalThis.gc, 1500)];
  if (abort?.at === 'start') leave();
  else if (abort?.at === 'timer') timers.push(setTimeout(leave, 1 + abort.count * 7));
  else if (abort) draw.waitFor(abort.at, abort.count, leave);

  function watch({ response }, call) {
    draw.remains.push(new WeakRef(call));
    if (startsSessions) checkSession(draw, response);
  }
  let request = api
    .timeout(hasTimeouts && TIMEOUT)
    .signal(controller.signal)
    .signal(draw.signal)
    .addon({ onOutcome: watch });
  if (method !== 'GET') {
    const content = contentOf(draw.plan, index);
    const mayRepeat = method === 'PUT' && draw.plan.addons.includes('retry');
    draw.writes[index] = { method, user, content, mayRepeat, applied: 0 };
    request = request
      .headers({ 'if-match': `"write-${index}"` })
      .body(await bodyOf(draw, planned, content));
  }
  try {
    const api = request.url(path);
    const text = await currentUser.run(user, () =>
      reader === 'pages' ? readPages(draw, api, planned) : readers[reader](api.send(method)),
    );
    if (text !== undefined) checkBody(draw, planned, text);
    draw.succeeded++;
  } catch (error) {
    checkError(library, draw, planned, error);
  } finally {
    timers.forEach(clearTimeout);
  }
}
