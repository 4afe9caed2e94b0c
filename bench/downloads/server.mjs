// Answers every request with the same large body, over HTTP/1.1 and over HTTP/2 with TLS.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createSecureServer } from 'node:http2';
import { makeCertificate } from '../../test/support/certificate.mjs';

const body = Buffer.alloc(Number(process.argv[2]), 'hawser');
const answer = (_, response) =>
  response.writeHead(200, { 'content-length': body.length }).end(body);
const credentials = makeCertificate();
const servers = [
  createServer(answer),
  createSecureServer({ ...credentials, maxSessionMemory: 1000 }, answer),
];
await Promise.all(servers.map((server) => once(server.listen(0, '127.0.0.1'), 'listening')));
const [plain, secure] = servers.map((server) => server.address().port);
process.send({
  origins: { 'HTTP/1.1': `http://127.0.0.1:${plain}`, 'HTTP/2': `https://127.0.0.1:${secure}` },
  ca: credentials.cert,
});
process.on('disconnect', () => process.exit());
