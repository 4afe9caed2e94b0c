// Makes one call of a draw, and checks what its caller gets.
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import { currentUser, planted } from './clients.mjs';
import { answerFor, contentOf } from './server.mjs';

const TIMEOUT = 400;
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
  // Node's `fetch` garbles a form after a 307 that it follows itself: see docs/forms.md.
  const { transport, addons, script } = draw.plan;
  const fetchFollows =
    transport === 'fetch' &&
    !addons.includes('redirects') &&
    script.some((fault) => ['307', 'elsewhere'].includes(fault));
  if (kind === 'form' && fetchFollows) return content;
  if (whole) return isFactory ? whole : whole();
  if (isFactory) {
    return () => {
      const { stream, state } = streamOf(kind, content, bodyFault);
      // `hawser/lite` is no more careful with these than `fetch`.
      if (draw.plan.entry === 'hawser') draw.files.push(state);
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
  async linesLeft(call) {
    const lines = call.lines();
    await sleep(3);
    await lines.return();
  },
};

function checkBody(draw, { user, path }, text) {
  if ([user, 'anyone'].some((owner) => text === answerFor(owner, path))) return;
  const owner = ['ada', 'bo', 'nobody'].find((other) => text === answerFor(other, path));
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
  const timers = [setTimeout(leave, TIMEOUT * 2)];
  if (abort?.at === 'start') leave();
  else if (abort?.at === 'timer') timers.push(setTimeout(leave, 1 + abort.count * 7));
  else if (abort) draw.waitFor(abort.at, abort.count, leave);

  const watch = (_, call) => void draw.remains.push(new WeakRef(call));
  let request = api
    .timeout(TIMEOUT)
    .signal(controller.signal)
    .signal(draw.signal)
    .addon({ onOutcome: watch });
  if (method !== 'GET') {
    const content = contentOf(index);
    const mayRepeat = method === 'PUT' && draw.plan.addons.includes('retry');
    draw.writes[index] = { method, user, content, mayRepeat, applied: 0 };
    request = request
      .headers({ 'if-match': `"write-${index}"` })
      .body(await bodyOf(draw, planned, content));
  }
  try {
    const text = await currentUser.run(user, () => readers[reader](request.url(path).send(method)));
    if (text !== undefined) checkBody(draw, planned, text);
    draw.succeeded++;
  } catch (error) {
    checkError(library, draw, planned, error);
  } finally {
    timers.forEach(clearTimeout);
  }
}
