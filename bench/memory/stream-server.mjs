// Counts what is posted, and answers a GET of /<n> with n bytes.
import { createServer } from 'node:http';
import { Readable } from 'node:stream';
import { chunksOf } from './chunks.mjs';

const server = createServer(async (request, response) => {
  if (request.method === 'GET') {
    Readable.from(chunksOf(Number(request.url.slice(1)))).pipe(response);
    return;
  }
  let received = 0;
  for await (const chunk of request) received += chunk.length;
  response.end(JSON.stringify({ received }));
});

server.listen(0, '127.0.0.1', () => process.send(`http://127.0.0.1:${server.address().port}`));
process.on('disconnect', () => process.exit());
