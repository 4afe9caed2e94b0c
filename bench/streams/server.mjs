// Serves /<reader>/<count>: that many numbered items, no faster than the client takes them.
import { createServer } from 'node:http';
import { pipeline } from 'node:stream';

const BATCH = 1000;
const record = (n) => `{"n":${n},"text":"${'rope '.repeat(16)}"}`;

function* body(reader, count) {
  for (let start = 0; start < count; start += BATCH) {
    let text = '';
    for (let n = start; n < Math.min(start + BATCH, count); n++) {
      text += reader === 'events' ? `id: ${n}\ndata: ${record(n)}\n\n` : `${record(n)}\n`;
    }
    yield text;
  }
}

const server = createServer((request, response) => {
  const [, reader, count] = request.url.split('/');
  response.setHeader('content-type', reader === 'events' ? 'text/event-stream' : 'text/plain');
  pipeline(body(reader, Number(count)), response, () => {});
});
server.listen(0, '127.0.0.1', () => process.send(`http://127.0.0.1:${server.address().port}`));
