import { events, form, lines, progress, resume } from 'hawser/addons';
import { collect, equal, ok, rejection, test } from '../harness.mjs';
import { isWhole, plan, streamOf } from '../host.mjs';

const readers = [events(), lines()];

const SIZE = 500_000;
const file = { size: SIZE, headers: { etag: '"1"' } };
const eventStream = { 'content-type': 'text/event-stream' };

test('resume continues a cut body, for a reader and a raw Response', async () => {
  const raw = async (call) => new Uint8Array(await (await call).arrayBuffer());
  for (const read of [(call) => call.bytes(), raw]) {
    const { api, requests } = await plan({ ...file, end: 'cut' }, file);
    ok(isWhole(await read(api.addon(resume()).get()), SIZE), 'The bytes differ');
    equal((await requests()).length, 2);
  }
});

test('resume refuses a file that has changed', async () => {
  const { api } = await plan({ ...file, end: 'cut' }, { ...file, headers: { etag: '"2"' } });
  const error = await rejection(api.addon(resume()).get().bytes(), 'NetworkError');
  equal(error.code, 'RESUME_CHANGED');
});

test('download progress ends at the size, compressed or not', async () => {
  for (const gzip of [false, true]) {
    const { api } = await plan({ size: SIZE, gzip });
    const reports = [];
    const watched = api.addon(progress()).onDownload((report) => reports.push(report));
    ok(isWhole(await watched.get().bytes(), SIZE), 'The bytes differ');
    equal([reports[0].percent, reports[0].totalBytes], [0, gzip ? 0 : SIZE]);
    equal([reports.at(-1).percent, reports.at(-1).transferredBytes], [1, SIZE]);
  }
});

async function upload(body) {
  const { api, requests } = await plan({});
  const reports = [];
  const watched = api.addon(progress()).onUpload((report) => reports.push(report));
  await watched.post(body).text();
  const [request] = await requests();
  equal(request.size, SIZE);
  return { reports, request };
}

test('upload progress has a start and an end, and the body keeps its length', async () => {
  const { reports, request } = await upload(new Uint8Array(SIZE));
  equal([reports[0].percent, reports.at(-1).percent, reports.at(-1).totalBytes], [0, 1, SIZE]);
  equal(request.headers['content-length'], String(SIZE));
});

test('upload progress moves in steps for bytes', async () => {
  const { reports } = await upload(new Uint8Array(SIZE));
  ok(reports.length > 4, `Only ${reports.length} reports`);
});

test('upload progress moves in steps for a stream', async () => {
  const { reports } = await upload(streamOf(new Uint8Array(SIZE)));
  ok(reports.length > 4, `Only ${reports.length} reports`);
});

test('form sends fields and files, whatever content type it inherits', async () => {
  const { api: base, requests } = await plan({});
  const api = base.content('application/json').addon(form());
  const chart = new File(['54,10'], 'chart.csv');
  await api
    .formData({ chart, ship: { flag: 'NØ' } })
    .post()
    .text();
  await api
    .formUrl({ tags: ['a', 'b'] })
    .post()
    .text();
  const [{ body, headers }, encoded] = await requests();
  const fields = await new Response(body, { headers }).formData();
  equal([fields.get('ship[flag]'), fields.get('chart').name], ['NØ', 'chart.csv']);
  equal([await fields.get('chart').text(), encoded.body], ['54,10', 'tags=a&tags=b']);
});

test('lines and JSON lines are split and decoded', async () => {
  const { api: base } = await plan({ text: '"é"\r\n\n2' }, { hex: 'fffe2200e90022000a003200' });
  const api = base.addon(...readers);
  equal(await collect(api.get().lines()), ['"é"', '', '2']);
  equal(await collect(api.get().jsonLines()), ['é', 2]);
});

test('an event arrives while the stream is open, and leaving the loop closes it', async () => {
  const text = 'event: tick\nid: 1\ndata: é\n\n';
  const { api, closed } = await plan({ text, headers: eventStream, end: 'trickle' });
  let first;
  for await (first of api
    .addon(...readers)
    .post({})
    .events())
    break;
  equal([first.event, first.id, first.data], ['tick', '1', 'é']);
  await closed();
});

test('events reconnect after a cut, with the last ID', async () => {
  const { api, requests } = await plan(
    { text: 'id: 1\ndata: a\n\ndata: lost', headers: eventStream, chunked: true, end: 'cut' },
    { text: 'data: b\n\n', headers: eventStream },
    { status: 204 },
  );
  const events = await collect(
    api
      .addon(...readers)
      .get()
      .events({ reconnect: { delay: 1 } }),
  );
  equal(events.at(-1).data, 'b');
  // A runtime that reads late loses the first event with the cut, and then has no ID to send.
  const lastId = events.length === 2 ? '1' : undefined;
  equal((await requests())[1].headers['last-event-id'], lastId);
});

test('a silent stream ends at its idleTimeout', async () => {
  const { api } = await plan({ text: 'a\n', end: 'stall' });
  const lines = api
    .addon(...readers)
    .get()
    .lines({ idleTimeout: 100 });
  await rejection(collect(lines), 'TimeoutError');
});

test('leaving a silent stream closes its connection', async () => {
  const { api, closed } = await plan({ text: 'a\n', end: 'stall' });
  const lines = api
    .addon(...readers)
    .get()
    .lines();
  let first;
  for await (first of lines) break;
  equal(first, 'a');
  await closed();
});

test('aborting a silent stream closes its connection', async () => {
  const { api, closed } = await plan({ text: 'a\n', end: 'stall' });
  const controller = new AbortController();
  const lines = api
    .addon(...readers)
    .signal(controller.signal)
    .get()
    .lines();
  async function read() {
    for await (const line of lines) controller.abort(line);
  }
  equal(await rejection(read()), 'a');
  await closed();
});
