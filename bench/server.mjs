// Canned replies over raw sockets: node:http would be slower than the fastest clients.
import { createServer } from 'node:net';
import { gzipSync } from 'node:zlib';
import { authorization, query, user, users } from './job.mjs';
import { reportCpu } from './report-cpu.mjs';

const head = (status, ...fields) =>
  [`HTTP/1.1 ${status}`, 'content-type: application/json', 'keep-alive: timeout=600', ...fields]
    .join('\r\n')
    .concat('\r\n\r\n');
const whole = (status, body) => Buffer.from(head(status, `content-length: ${body.length}`) + body);

function chunkedGzip(text) {
  const bytes = gzipSync(text);
  const parts = [head('200 OK', 'content-encoding: gzip', 'transfer-encoding: chunked')];
  for (let at = 0; at < bytes.length; at += 4096) {
    const chunk = bytes.subarray(at, at + 4096);
    parts.push(`${chunk.length.toString(16)}\r\n`, chunk, '\r\n');
  }
  return Buffer.concat([...parts, '0\r\n\r\n'].map((part) => Buffer.from(part)));
}

const userText = JSON.stringify(user);
const search = new URLSearchParams(query);
const refusal = whole('400 Bad Request', '{}');
const routes = new Map([
  [`GET /user?${search} HTTP/1.1`, { body: '', reply: whole('200 OK', userText) }],
  [`POST /users?${search} HTTP/1.1`, { body: userText, reply: whole('201 Created', userText) }],
  [`GET /users?${search} HTTP/1.1`, { body: '', reply: chunkedGzip(JSON.stringify(users)) }],
]);

const server = createServer({ noDelay: true }, (socket) => {
  let pending = '';
  socket.on('error', () => socket.destroy());
  socket.on('data', (bytes) => {
    pending += bytes.toString('latin1');
    const bodyStart = pending.indexOf('\r\n\r\n') + 4;
    if (bodyStart < 4) return;
    const length = pending[0] === 'G' ? 0 : Number(/content-length: (\d+)/i.exec(pending)?.[1]);
    if (pending.length < bodyStart + length) return;

    // A client that leaves out the query, the token or the body fails the run.
    const route = routes.get(pending.slice(0, pending.indexOf('\r')));
    const isRight = route?.body === pending.slice(bodyStart) && pending.includes(authorization);
    socket.write(isRight ? route.reply : refusal);
    pending = '';
  });
});

server.listen(0, '127.0.0.1', () => process.send(`http://127.0.0.1:${server.address().port}`));
reportCpu();
