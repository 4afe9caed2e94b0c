import { HawserError, isHTTPError } from 'hawser';
import { equal, ok, rejection, sleep, test } from '../harness.mjs';
import { host, plan } from '../host.mjs';

test('an HTTPError has the status, the data and a readable response', async () => {
  const { api, url } = await plan({ status: 422, json: { field: 'name' } });
  const error = await rejection(api.get().json(), 'HTTPError');
  ok(isHTTPError(error) && error instanceof HawserError, 'The guards do not hold');
  equal([error.status, error.data, error.response.url], [422, { field: 'name' }, url]);
  equal(await error.response.json(), error.data);
});

test('the stack names the caller', async () => {
  const { api } = await plan({ status: 500 });
  async function loadManifest() {
    await api.get().json();
  }
  const { stack } = await rejection(loadManifest(), 'HTTPError');
  ok(stack.includes('loadManifest'), stack);
});

test('the most specific catcher wins, and can replay the call', async () => {
  const { api, requests } = await plan({ token: 'new', json: 'in' });
  const call = api
    .post({ a: 1 })
    .unauthorized((_, request) => request.auth('Bearer new').send().json())
    .anyError(() => 'too general');
  equal(await call.json(), 'in');
  equal((await requests())[1].body, '{"a":1}');
});

test('a reset connection is a NetworkError with a cause', async () => {
  const { api } = await plan({ end: 'reset' });
  ok((await rejection(api.get().text(), 'NetworkError')).cause, 'No cause');
});

for (const [kind, reply] of Object.entries({
  'with a length': {},
  'in chunks': { chunked: true },
  'that is compressed': { gzip: true },
})) {
  test(`a cut body ${kind} is a NetworkError`, async () => {
    const { api } = await plan({ size: 100_000, end: 'cut', ...reply });
    await rejection(api.get().text(), 'NetworkError');
  });
}

for (const [when, end] of Object.entries({
  'before the headers': 'silence',
  'in the body': 'stall',
})) {
  test(`a timeout ${when} is a TimeoutError, and closes the connection`, async () => {
    const { api, closed } = await plan({ text: 'start', end });
    equal((await rejection(api.timeout(300).get().text(), 'TimeoutError')).timeout, 300);
    await closed();
  });

  test(`an abort ${when} gives its own reason, and closes the connection`, async () => {
    for (const reason of [undefined, new Error('mine'), 'text', null]) {
      const { api, arrived, closed } = await plan({ text: 'start', end });
      const controller = new AbortController();
      const caught = api.signal(controller.signal).anyError(() => 'caught');
      const failure = rejection(caught.get().text());
      await arrived();
      controller.abort(reason);
      ok((await failure) === controller.signal.reason, `Got ${await failure} for ${reason}`);
      await closed();
    }
  });
}

test('a signal that has aborted sends nothing', async () => {
  const { api, requests } = await plan({});
  equal(await rejection(api.signal(AbortSignal.abort('early')).get().text()), 'early');
  equal(await requests(), []);
});

test('a raw body outlives the timeout, and ends with the signal', async () => {
  const { api, closed } = await plan({ text: 'start', end: 'stall' });
  const controller = new AbortController();
  const response = await api.timeout(1500).signal(controller.signal).get();
  const failure = rejection(response.text(), 'RangeError');
  await sleep(1600);
  controller.abort(new RangeError('mine'));
  await failure;
  await closed();
});

// The runner searches the runtime's output for the secret too.
test('no error shows a query value, a header or a body', async () => {
  const { secret } = host;
  for (const [name, reply, setUp = (api) => api] of [
    ['HTTPError', { status: 500 }],
    ['NetworkError', { end: 'reset' }],
    ['NetworkError', { size: 1000, end: 'cut' }],
    ['TimeoutError', { end: 'silence' }, (api) => api.timeout(50)],
    ['ParseError', { text: '{' }],
    ['TooLargeError', { size: 1000 }, (api) => api.maxBytes(1)],
  ]) {
    const api = setUp((await plan(reply)).api);
    const call = api.query({ key: secret }).headers({ 'x-key': secret }).post({ secret });
    const error = await rejection(call.json(), name);
    console.log(error);
    console.log({ nested: [error] });
    const inspect = (globalThis.Deno ?? globalThis.Bun)?.inspect;
    const text = [error, error.stack, JSON.stringify(error), inspect?.(error)].join('\n');
    ok(!text.includes(secret), `A ${name} shows the secret`);
  }
});
