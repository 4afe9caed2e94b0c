import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { nodeTransport } from 'hawser/node';

const sent = [];
const dispatcher = {
  dispatch({ origin, path }, handler) {
    sent.push({ origin, path });
    handler.onResponseStart(undefined, 204, {});
    handler.onResponseEnd();
  },
};

test('a URL goes out as the URL standard writes it, also on the origin of the one before', async () => {
  const transport = nodeTransport({ dispatcher });
  const pieces = [...'/////..??#\\ \t\n:@%aé"\'^|{}[]&=+', '%2e', '%2E', '%41', '80', '.test'];
  const rest = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 8 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom('', '/', '/', '/a?'), rest, async (start, end) => {
      const url = `http://a.test${start}${end}`;
      fc.pre(URL.canParse(url) && !/^http:\/\/[^/?#\\]*@/.test(url));
      await transport('http://a.test/');
      const response = await transport(url);
      const { origin, pathname, search, href, hash } = new URL(url);
      expect(sent.at(-1)).toEqual({ origin, path: pathname + search });
      expect(response.url).toBe(hash ? href.slice(0, -hash.length) : href);
    }),
    { seed: 16, numRuns: 3000 },
  );
});
