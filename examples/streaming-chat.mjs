// Prints a chat reply word by word, as a local server sends it: node examples/streaming-chat.mjs
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { hawser } from 'hawser';
import { events } from 'hawser/addons';

const server = createServer(async (request, response) => {
  const { prompt } = await json(request);
  const answer = `You asked "${prompt}" It is the thick line that holds a ship to the quay.`;
  response.writeHead(200, { 'content-type': 'text/event-stream' });
  for (const word of answer.split(' ')) {
    response.write(`data: ${JSON.stringify({ text: `${word} ` })}\n\n`);
    await sleep(40);
  }
  response.end('data: [DONE]\n\n');
});
await once(server.listen(0, '127.0.0.1'), 'listening');

const api = hawser(`http://127.0.0.1:${server.address().port}`).timeout(5000).addon(events());
const prompt = 'What is a hawser?';
console.log(`> ${prompt}`);

try {
  for await (const { data } of api.url('/chat').post({ prompt }).events({ idleTimeout: 5000 })) {
    if (data === '[DONE]') break;
    process.stdout.write(JSON.parse(data).text);
  }
  console.log();
} finally {
  server.close();
  server.closeAllConnections();
}
