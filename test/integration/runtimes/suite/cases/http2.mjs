import { equal, ok, rejection, sleep, testOn } from '../harness.mjs';
import { client, host, isWhole } from '../host.mjs';

const test = testOn('node');
const secure = () => client(host.http2Origin);

test('HTTP/2 is spoken by nodeTransport and by the fetch of Node 26', async () => {
  const speaksIt = ['nodeTransport', 'node26'].some((trait) => host.traits.includes(trait));
  equal(await secure().get('/version').text(), speaksIt ? '2.0' : '1.1');
  equal(await secure().head('/version').text(), '');
  equal(await secure().get('/empty').text(), '');
});

for (const kind of ['sized', 'unsized', 'cancelled', 'dropped']) {
  test(`a ${kind} HTTP/2 body that is reset fails`, async () => {
    await rejection(secure().get(`/reset/${kind}`).text(), 'NetworkError');
    const response = await secure().get(`/reset/${kind}`);
    equal(await response.text().catch(() => 'failed'), 'failed');
  });
}

test('a slowly read HTTP/2 body with trailers is whole', async () => {
  for (const size of [10, 100_000, 600_000]) {
    const { body } = await secure().get(`/trailers/${size}`);
    const chunks = [];
    await sleep(100);
    for await (const chunk of body) chunks.push(await sleep(5).then(() => chunk));
    ok(
      isWhole(new Uint8Array(await new Blob(chunks).arrayBuffer()), size),
      `${size} bytes were cut`,
    );
  }
});

test('an HTTP/2 upload looks whole only if it is', async () => {
  for (const ending of ['whole', 'failed', 'aborted']) {
    const id = crypto.randomUUID();
    const controller = new AbortController();
    async function* cargo() {
      yield new Uint8Array(100);
      await sleep(300);
      if (ending === 'failed') throw new Error('The disk is gone');
      if (ending === 'aborted') controller.abort();
      yield new Uint8Array(100);
    }
    const upload = secure().signal(controller.signal).url(`/upload/${id}`).post(cargo());
    equal(await upload.text().catch(() => 'failed'), ending === 'whole' ? '' : 'failed');
    await sleep(100);
    equal(await secure().get(`/uploaded/${id}`).text(), ending === 'whole' ? 'whole' : 'begun');
  }
});
