import { readFileSync } from 'node:fs';
import { createSecureServer } from 'node:http2';
import { authorization, query, user } from '../job.mjs';
import { reportCpu } from '../report-cpu.mjs';

const [key, cert] = process.argv.slice(2).map((path) => readFileSync(path));
const path = `/user?${new URLSearchParams(query)}`;
const body = Buffer.from(JSON.stringify(user));

const server = createSecureServer({ key, cert }).on('stream', (stream, headers) => {
  const isRight = headers[':path'] === path && headers.authorization === authorization;
  stream.on('error', () => {});
  stream.respond({ ':status': isRight ? 200 : 400, 'content-type': 'application/json' });
  stream.end(isRight ? body : '{}');
});

server.listen(0, '127.0.0.1', () => process.send(`https://127.0.0.1:${server.address().port}`));
reportCpu();
