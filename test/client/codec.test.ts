import { expect, test } from '@jest/globals';
import { hawser } from 'hawser';

const api = hawser('http://127.0.0.1:1').transport(async (_, { body }) => new Response(body));
const body = { tags: new Set(['a']) };

test('a codec that only parses still refuses what JSON would lose', () => {
  expect(() => api.codec({ parse: JSON.parse }).post(body)).toThrow('"tags" must be a value');
});

test('each half of a codec keeps its own object', async () => {
  const writer = {
    prefix: 'tags:',
    stringify(value) {
      return this.prefix + [...value.tags];
    },
  };
  const reading = api.codec(writer).codec({ parse: (text) => text.toUpperCase() });
  expect(await reading.post(body).json()).toBe('TAGS:A');
});
