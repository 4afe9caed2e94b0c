// Real SDKs must behave through toFetch() as they do on bare fetch.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { discoverOAuthProtectedResourceMetadata } from '@modelcontextprotocol/sdk/client/auth.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js';
import OpenAI from 'openai';
import { toFetch } from '../../../dist/node/addons/index.js';
import { nodeTransport } from '../../../dist/node/addons/node/index.js';
import { hawser } from '../../../dist/node/src/index.js';
import { inTurn, serve } from '../docs/serve.mjs';

const TIMEOUT = 1000;
const SSE = { 'content-type': 'text/event-stream' };
const chunk = (content) => `data: ${JSON.stringify({ choices: [{ delta: { content } }] })}\n\n`;

async function openAiOn(context, fetch, answer) {
  const { url, requests } = await serve(context, answer);
  const openai = new OpenAI({ fetch, baseURL: url, apiKey: 'key', maxRetries: 0 });
  const chat = (options) =>
    openai.chat.completions.create({ model: 'm', messages: [], ...options });
  return { openai, chat, requests };
}

const timed = hawser().timeout(TIMEOUT);

for (const [name, send] of Object.entries({
  fetch,
  toFetch: toFetch(timed),
  'toFetch over nodeTransport': toFetch(timed.transport(nodeTransport())),
})) {
  describe(`openai on ${name}`, () => {
    test('reads an answer, an error and an upload', async (context) => {
      const replies = inTurn(
        { json: { id: 'a' } },
        { status: 429, json: { error: { message: 'Slow down' } } },
        { json: {} },
      );
      const { openai, chat, requests } = await openAiOn(context, send, replies);
      assert.equal((await chat()).id, 'a');
      await assert.rejects(chat(), { status: 429, message: /Slow down/ });
      await openai.files.create({ file: new File(['cargo'], 'a.txt'), purpose: 'batch' });
      assert.match(String(requests[2].body), /filename="a.txt"[^]*cargo/);
    });

    test('streams for longer than the timeout', async (context) => {
      const { chat } = await openAiOn(context, send, (_request, _count, response) => {
        response.writeHead(200, SSE).write(chunk('a'));
        setTimeout(() => response.end(`${chunk('b')}data: [DONE]\n\n`), TIMEOUT + 200);
      });
      let text = '';
      for await (const { choices } of await chat({ stream: true }))
        text += choices[0].delta.content;
      assert.equal(text, 'ab');
    });

    test('knows a reset connection and a cut body', async (context) => {
      const { chat } = await openAiOn(context, send, (_request, count, response) => {
        if (count === 1) response.destroy();
        else
          response
            .writeHead(200, { 'content-type': 'application/json' })
            .write('{', () => response.socket.end());
      });
      await assert.rejects(chat(), OpenAI.APIConnectionError);
      await assert.rejects(chat(), TypeError);
    });
  });

  describe(`MCP on ${name}`, () => {
    test('calls a tool', async (context) => {
      const server = new McpServer({ name: 'harbour', version: '1' });
      server.registerTool('moor', {}, () => ({ content: [{ type: 'text', text: 'Moored' }] }));
      const transport = new StreamableHTTPServerTransport({ sessionIdGenerator: () => 'one' });
      await server.connect(transport);
      const { url } = await serve(context, ({ body }, _count, response) =>
        transport.handleRequest(response.req, response, body.length ? JSON.parse(body) : undefined),
      );
      const client = new Client({ name: 'ship', version: '1' });
      context.after(() => client.close());
      await client.connect(new StreamableHTTPClientTransport(new URL(url), { fetch: send }));
      assert.equal((await client.callTool({ name: 'moor' })).content[0].text, 'Moored');
    });

    test('falls back to a request without its header after a reset', async (context) => {
      const { url, requests } = await serve(context, ({ headers }, _count, response) =>
        headers['mcp-protocol-version'] ? void response.destroy() : { json: { resource: url } },
      );
      assert.equal((await discoverOAuthProtectedResourceMetadata(url, {}, send)).resource, url);
      assert.equal(requests.length, 2);
    });
  });
}

test('through toFetch, a JSON body that stalls ends by the timeout', async (context) => {
  const { chat } = await openAiOn(context, toFetch(timed), (_request, _count, response) => {
    response.writeHead(200, { 'content-type': 'application/json' }).write('{');
  });
  await assert.rejects(chat(), { name: 'TimeoutError' });
});
