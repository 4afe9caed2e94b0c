// A behaviour runs one contender against servers of its own, and puts what happened in a few words.
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import { z } from 'zod';
import { serve } from './server.mjs';

const PATIENCE = 12_000;
const SECRET = 'sesame-0451';

const reply =
  (status, body = '{}', headers = {}) =>
  (response) =>
    response.writeHead(status, headers).end(body);

const failOnce = (fail) => (response, count) => (count === 1 ? fail : reply(200))(response);

async function run(contender, answer, { path = '/', ...want } = {}) {
  const server = await serve(answer);
  const start = performance.now();
  const outcome = await Promise.race([
    (async () => ({ value: await contender(`${server.origin}/v1`, path, want) }))().catch(
      (error) => ({
        error,
      }),
    ),
    sleep(PATIENCE, { hangs: true }, { ref: false }),
  ]);
  server.close();
  return { ...outcome, requests: [...server.requests], elapsed: performance.now() - start };
}

function result({ hangs, error, value }) {
  if (hangs) return `Still waiting at ${PATIENCE / 1000} s`;
  return `\`${error ? error.name : inspect(value)}\``;
}

const resultOf = (answer, want) => async (contender) => result(await run(contender, answer, want));

const requestsFor = (answer, want) => async (contender) =>
  String((await run(contender, answer, want)).requests.length);

const logging = (want) => async (contender) => {
  const headers = { authorization: `Bearer ${SECRET}` };
  const { error } = await run(contender, reply(400), { headers, ...want });
  const logs = { 'console.log': inspect(error), JSON: JSON.stringify(error) };
  const leaks = Object.keys(logs).filter((way) => logs[way].includes(SECRET));
  return leaks.length ? `Shown by ${leaks.join(' and ')}` : 'Hidden';
};

const otherOrigin = (want) => async (contender) => {
  const other = await serve(reply(200));
  const headers = { authorization: SECRET };
  const outcome = await run(contender, reply(200), { path: other.origin, headers, ...want });
  other.close();
  if (other.requests[0]?.headers.authorization) return 'Sent there, with the token';
  return outcome.requests.length ? 'Appended to the base' : result(outcome);
};

const redirected = (want) => async (contender) => {
  const other = await serve(reply(200));
  const answer = reply(302, '', { location: other.origin });
  await run(contender, answer, { headers: { 'x-api-key': SECRET }, ...want });
  other.close();
  return other.requests[0].headers['x-api-key'] ? 'Forwarded' : 'Dropped';
};

const html = reply(200, '<p>', { 'content-type': 'text/html' });

export const byDefault = {
  'Requests for a GET that gets 503': requestsFor(reply(503)),
  async 'A server that never answers'(contender) {
    const outcome = await run(contender, () => {});
    if (outcome.hangs) return result(outcome);
    return `${result(outcome)} at ${Math.round(outcome.elapsed / 1000)} s`;
  },
  'An empty 200, read as JSON': resultOf(reply(200, '')),
  'An HTML page, read as JSON': resultOf(html),
  'JSON `"é"` in declared Latin-1': resultOf(
    reply(200, Buffer.from('"é"', 'latin1'), {
      'content-type': 'application/json; charset=iso-8859-1',
    }),
  ),
  async 'The query `{ a: [1, 2], b: { c: 3 }, d: null }`, decoded'(contender) {
    const query = { a: [1, 2], b: { c: 3 }, d: null };
    const outcome = await run(contender, reply(200), { query });
    if (outcome.error) return result(outcome);
    return `\`${decodeURIComponent(outcome.requests[0].url.split('?')[1].replaceAll('+', ' '))}\``;
  },
  'The token in a logged error': logging(),
  'A path that is a URL on another origin': otherOrigin(),
  '`X-Api-Key` on a redirect to another origin': redirected(),
};

export const configured = {
  async 'Retries on: `Retry-After: 2`'(contender) {
    const answer = failOnce(reply(503, '{}', { 'retry-after': '2' }));
    const [first, second] = (await run(contender, answer, { retries: 2 })).requests;
    return second.at - first.at > 1900 ? 'Obeyed' : 'Ignored';
  },
  'Two retries: requests for a POST that gets 503': requestsFor(reply(503), {
    retries: 2,
    body: { amount: 1 },
  }),
  async 'Retries on: a body cut off once'(contender) {
    const cut = (response) =>
      response.writeHead(200, { 'content-length': 100 }).write('{"a":', () => {
        // The pause lets the headers arrive first.
        setTimeout(() => response.destroy(), 300);
      });
    const outcome = await run(contender, failOnce(cut), { retries: 2 });
    return outcome.value ? 'Recovers' : result(outcome);
  },
  'A 1 s timeout: the body stalls': resultOf((response) => response.write('['), { timeout: 1000 }),
  'A 1 s timeout: the body drips without end': resultOf(
    (response) => {
      const drip = setInterval(() => response.write(' '), 100);
      response.on('close', () => clearInterval(drip));
    },
    { timeout: 1000 },
  ),
  async 'A 1 kB limit: a 1 MB body'(contender) {
    const answer = reply(200, JSON.stringify('x'.repeat(1e6)));
    const outcome = await run(contender, answer, { maxBytes: 1000 });
    return outcome.value ? 'No option' : result(outcome);
  },
  async 'A zod schema: the wrong shape'(contender) {
    const outcome = await run(contender, reply(200), { schema: z.object({ id: z.number() }) });
    return outcome.value ? 'No option' : result(outcome);
  },
  'Strict JSON: an HTML page': resultOf(html, { strictJson: true }),
  'Redaction: the token in a logged error': logging({ redact: true }),
  'One origin: a path that is a URL on another': otherOrigin({ oneOrigin: true }),
  'Guarded redirects: `X-Api-Key` to another origin': redirected({ secretHeader: 'x-api-key' }),
};
