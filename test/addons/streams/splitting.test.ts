import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { hawser } from 'hawser';
import { events, lines } from 'hawser/addons';
import { all, SSE } from './reading.js';

// A socket joins small writes, so only a transport of our own can fix where the chunks end.
function chunked(bytes, sizes) {
  const body = new ReadableStream({
    start(controller) {
      for (let start = 0, index = 0; start < bytes.length; index++) {
        const end = start + sizes[index % sizes.length];
        controller.enqueue(new Uint8Array(bytes.subarray(start, end)));
        start = end;
      }
      controller.close();
    },
  });
  const transport = async () => new Response(body, { headers: SSE });
  return hawser('http://127.0.0.1').transport(transport).addon(events(), lines()).get();
}

const text = fc.string({ unit: fc.constantFrom(...'a :"ø€😀\u2028\u0a0d'), maxLength: 6 });
const layouts = (...encodings) =>
  fc.record({
    ending: fc.constantFrom('\n', '\r', '\r\n'),
    isEnded: fc.boolean(),
    encoding: fc.constantFrom('plain', 'marked', ...encodings),
    sizes: fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 }),
  });

function send(lines, { ending, isEnded, encoding, sizes }) {
  const body = lines.join(ending) + (lines.length && (isEnded || !lines.at(-1)) ? ending : '');
  const marked = encoding === 'plain' ? body : `\ufeff${body}`;
  const bytes = Buffer.from(marked, encoding.startsWith('16') ? 'utf16le' : 'utf8');
  return chunked(encoding === '16be' ? bytes.swap16() : bytes, sizes);
}

const holds = (items, layout, check) =>
  fc.assert(fc.asyncProperty(fc.array(items), layout, check), { seed: 5, numRuns: 100 });

test('lines are the same however they are split', () =>
  holds(text, layouts('16le', '16be'), async (lines, layout) => {
    expect(await all(send(lines, layout).lines())).toEqual(lines);
  }));

test('JSON lines are the same however they are split', () =>
  holds(fc.oneof(text, fc.nat(), fc.constant(null)), layouts('16le'), async (values, layout) => {
    const lines = values.flatMap((value) => ['', ' ', JSON.stringify(value)]);
    expect(await all(send(lines, layout).jsonLines())).toEqual(values);
  }));

test('events are the same however they are split', () =>
  holds(fc.array(text, { minLength: 1, maxLength: 3 }), layouts(), async (events, layout) => {
    const lines = events.flatMap((parts, id) => [
      `id: ${id}`,
      ': ping',
      ...parts.map((part) => `data: ${part}`),
      '',
    ]);
    expect(
      await all(
        send(layout.isEnded ? lines : lines.slice(0, -1), { ...layout, isEnded: true }).events(),
      ),
    ).toEqual(
      events.map((parts, id) => ({ event: 'message', id: `${id}`, data: parts.join('\n') })),
    );
  }));
