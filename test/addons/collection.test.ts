import { expect } from '@jest/globals';
import { fullTest } from '../support/build.js';
import { printedBy } from '../support/child.js';
import { cut, json, serve, stallBody } from '../support/server.js';

/** Every stock addon that has a part in a call, as source for a child process. */
const stacks = {
  none: '',
  auto: 'auto()',
  basic: `basic('a', 'b')`,
  bearer: `bearer({ token: () => 'a', refresh: () => 'b' })`,
  breaker: 'breaker({ threshold: 1000 })',
  cache: 'cache()',
  cookies: 'cookies(new CookieJar())',
  dedupe: 'dedupe()',
  delay: 'delay(1)',
  form: 'form()',
  hooks: 'hooks({ beforeRequest() {}, afterResponse() {}, beforeError() {} })',
  limit: 'limit({ concurrency: 4 })',
  log: 'log({ logger: { info() {}, warn() {}, error() {} } })',
  paginate: 'paginate()',
  progress: 'progress(), { init: (api) => api.onDownload(() => {}).onUpload(() => {}) }',
  redirects: 'redirects()',
  resume: 'resume({ limit: 0 })',
  retry: 'retry({ limit: 1, delay: () => 0, attemptTimeout: 60_000, budget: retryBudget() })',
  schema: 'schema()',
  streams: 'events(), lines()',
  telemetry: 'telemetry()',
  timing: 'timing(() => {})',
};
const all = { ...stacks, all: Object.values(stacks).filter(Boolean).join() };

const prelude = (url) => `
  import * as addons from 'hawser/addons';
  import { telemetry } from './addons/telemetry.ts';
  import { CookieJar } from 'tough-cookie';
  import { getEventListeners } from 'node:events';
  import { Readable } from 'node:stream';
  const { auto, basic, bearer, breaker, cache, cookies, dedupe, delay, form, hooks, limit, log } = addons;
  const { paginate, progress, redirects, resume, retry, retryBudget, schema, events, lines, timing } = addons;
  const { signal } = new AbortController();
  const base = client('${url}').timeout(60_000).signal(signal);
  const clients = { ${Object.entries(all).map(([name, stack]) => `${name}: base.addon(${stack})`)} };
`;

const cacheable = { 'cache-control': 'max-age=60', etag: '"a"' };

fullTest('nothing of a finished call remains, under any stock addon', async () => {
  const answers = {
    ok: json([1], 200, cacheable),
    refused: json([1], 500),
    cut: cut('[', 200, cacheable),
  };
  const { url } = await serve((request, response) =>
    answers[request.url.split('/')[1]](request, response),
  );
  const remaining = await printedBy(`${prelude(url)}
    const uses = {
      json: (api) => api.get('/ok/json').json(),
      again: (api) => Promise.all([api.get('/ok/json').json(), api.get('/ok/json').json()]),
      raw: (api) => api.get('/ok/raw').then((response) => response.text()),
      unread: (api) => api.get('/ok/unread'),
      refused: (api) => api.get('/refused').json(),
      cut: (api) => api.get('/cut').json(),
      upload: (api) => api.put(() => Readable.from([Buffer.from('a')]), '/ok/upload').json(),
      lines: (api) => api.addon(lines()).get('/ok/lines').lines().next(),
    };
    const watched = [];
    async function run(name, api, use) {
      const watch = (part, value) => Object(value) === value && watched.push([name + ' ' + part, new WeakRef(value)]);
      const marker = {};
      watch('context', marker);
      const onOutcome = ({ response }, call) => (watch('call', call), watch('response', response));
      watch('result', await use(api.context({ marker }).addon({ onOutcome })).catch((error) => error));
    }
    for (const [name, api] of Object.entries(clients)) {
      for (const [way, use] of Object.entries(uses)) await run(name + ' ' + way, api, use);
    }
    const left = () => watched.filter(([, reference]) => reference.deref()).map(([name]) => name);
    const listeners = () => getEventListeners(signal, 'abort').length;
    for (let round = 0; round < 30 && (left().length || listeners()); round++) await sleep(0).then(collect);
    // The clients are used last, so that all that they hold is alive until here.
    print({ left: left(), listeners: listeners(), watched: watched.length > Object.keys(clients).length * 24 });
  `);
  expect(remaining).toEqual({ left: [], listeners: 0, watched: true });
});

fullTest(
  'a raw response or a stream that is dropped unread frees its socket, under any stock addon',
  async () => {
    const server = await serve((request, response) => {
      if (request.url !== '/open') return stallBody('a', 200, cacheable)(request, response);
      const open = server.requests.filter((other) => !other.closed && other !== request);
      json(open.map((other) => other.url))(request, response);
    });
    const open = await printedBy(`${prelude(server.url)}
    async function drop(name, api) {
      await api.get('/raw/' + name);
      await api.get('/opened/' + name).open(() => {});
      await new Promise((onOutcome) => void api.addon(lines(), { onOutcome }).get('/stream/' + name).lines());
    }
    for (const [name, api] of Object.entries(clients)) await drop(name, api);
    let open;
    for (let round = 0; round < 50 && open?.length !== 0; round++) {
      await collect();
      open = await base.get('/open').json();
    }
    print(open);
    process.exit(Object.keys(clients).length && 0);
  `);
    expect(server.requests.length).toBeGreaterThan(Object.keys(all).length * 3);
    expect(open).toEqual([]);
  },
);
