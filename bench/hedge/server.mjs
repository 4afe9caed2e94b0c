// Answers after the usual time, give or take a fifth, and a share of requests ten times as late.
import { createServer } from 'node:http';

const [usual, slowShare] = process.argv.slice(2).map(Number);
let requests = 0;
let seed = 1;
const random = () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;

const server = createServer((_, response) => {
  requests++;
  const time = usual * (0.8 + 0.4 * random()) * (random() < slowShare ? 10 : 1);
  const timer = setTimeout(() => response.end('"ok"'), time);
  response.on('close', () => clearTimeout(timer));
});

server.listen(0, '127.0.0.1', () => process.send(`http://127.0.0.1:${server.address().port}`));
process.on('message', () => process.send(requests));
process.on('disconnect', () => process.exit());
