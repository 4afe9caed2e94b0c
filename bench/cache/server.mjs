// Cacheable replies. It counts requests, which shows that what was timed were hits.
import { createServer } from 'node:http';
import { user, users } from '../job.mjs';

const bodies = { '/user': JSON.stringify(user), '/users': JSON.stringify(users) };
let requests = 0;

const server = createServer((request, response) => {
  requests++;
  response.setHeader('content-type', 'application/json');
  response.setHeader('cache-control', 'max-age=3600');
  response.end(bodies[request.url]);
});

server.listen(0, '127.0.0.1', () => process.send(`http://127.0.0.1:${server.address().port}`));
process.on('message', () => process.send(requests));
process.on('disconnect', () => process.exit());
