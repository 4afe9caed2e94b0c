// Origins, plain and secure: an API, its replica, a stranger and one that is down. They answer each draw by its script, and note what reached them.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createSecureServer } from 'node:http2';
import { gzipSync } from 'node:zlib';

export const SECRET = 'hush-hush';

/** The one right answer. It is one line, and long enough to be cut in two. */
export const answerFor = ({ size }, user, path) =>
  `${JSON.stringify({ user, path, filler: 'é~'.repeat(size * 100) })}\n`;
export const contentOf = ({ size }, write) => `write ${write} ${'cargo '.repeat(size * 25)}end`;

function userOf(headers, { userHeader }) {
  const { authorization, cookie, 'x-org': org, 'x-certificate': certificate } = headers;
  const credential =
    authorization ?? org ?? headers[userHeader] ?? certificate ?? /session=[^;]+/.exec(cookie)?.[0];
  return /(ada|bo)-hush/.exec(credential)?.[1] ?? 'nobody';
}

/** What was sent, if it is in the form that the headers name. */
async function decode(body, { 'content-type': type = '' }) {
  if (!type.startsWith('multipart/')) return String(body);
  return new Response(body, { headers: { 'content-type': type } }).formData().then(
    (form) => form.get('content'),
    () => 'garbled',
  );
}

async function receive(draw, request, body, fault, isElsewhere) {
  const { method, headers } = request;
  const user = userOf(headers, draw.plan);
  const seenBy = /seen=(\w+)/.exec(headers.cookie)?.[1];
  if (!isElsewhere && seenBy && user !== 'nobody' && seenBy !== user)
    draw.breach(1, `${user} sent a cookie of ${seenBy}`);
  if (isElsewhere && headers.authorization) draw.breach(1, 'a token reached another origin');
  const isSigned = draw.plan.carrier === 'sign' && headers['x-certificate'];
  if (isElsewhere && (isSigned || headers['x-xsrf-token']))
    draw.breach(1, 'a signature reached another origin');
  if (method === 'GET') return;

  const write = draw.writes[headers['if-match']?.split('-')[1]?.slice(0, -1)];
  if (!write) return draw.breach(4, `a ${method} lost its condition`);
  if (method !== write.method) draw.breach(4, `a ${write.method} arrived as ${method}`);
  const content = await decode(body, headers);
  if (content !== write.content)
    draw.breach(
      write.content.startsWith(content) ? 2 : 4,
      `a body arrived as "${content.slice(0, 30)}"`,
    );
  if (['401', '429', '503', '307', 'elsewhere'].includes(fault)) return;
  if (!isElsewhere && user !== write.user)
    draw.breach(1, `a write of ${write.user} arrived as one of ${user}`);
  if (++write.applied > 1 && !write.mayRepeat) draw.breach(2, `a ${method} was applied twice`);
}

const isSecondPage = ({ url }) => url.includes('?page=2');

const INTERNAL_ERROR = 2;

/** The TCP sockets, under any TLS, by the client's port and the server's. */
const connections = new Map();
const portsOf = ({ remotePort, localPort }) => `${remotePort} ${localPort}`;
const connectionOf = ({ socket }) => connections.get(portsOf(socket));

/** Over HTTP/2, only an error keeps Node from ending the stream as if it were whole. */
export const cutOff = (response) => response.destroy(response.stream && new Error('Cut'));

function answer(draw, request, response, fault, user, origins) {
  const url = new URL(request.url, origins[0]);
  const path = url.pathname.split('/')[2];
  const text = answerFor(draw.plan, user, path);
  const body = Buffer.from(path === 'events' ? `data: ${text}\n` : text);
  const etag = `"${user}-${path}"`;
  const headers = {
    'content-type': path === 'events' ? 'text/event-stream' : 'application/json',
    'cache-control': draw.plan.cacheControl,
    vary: 'X-Org',
    etag,
  };
  if (user !== 'anyone' && user !== 'nobody') headers['set-cookie'] = `seen=${user}; Path=/`;
  const isStranger = !['authorization', 'cookie', 'x-org'].some((name) => request.headers[name]);
  if (user === 'nobody' && isStranger && draw.plan.startsSessions)
    headers['set-cookie'] = `visit=${++draw.visits}; Path=/`;
  // Without the secret, since a cache stores a response's headers as they are.
  if (path === 'pages' && !isSecondPage(request)) headers.link = '<?page=2>; rel=next';
  const sendGzip = (change) =>
    response.writeHead(200, { ...headers, 'content-encoding': 'gzip' }).end(change(gzipSync(body)));
  const sendHalf = (status, then) =>
    response
      .writeHead(status, { ...headers, 'content-length': body.length })
      .write(body.subarray(0, 300), then);
  const redirect = (status, origin) =>
    response.writeHead(status, { location: origin + url.pathname + url.search + '&again' }).end();

  switch (fault) {
    case 'reset':
      if (response.stream) return response.stream.close(INTERNAL_ERROR);
      return connectionOf(request)?.resetAndDestroy();
    case 'cut':
      return sendHalf(200, () => cutOff(response));
    case 'dead':
      return sendHalf(200, () => connectionOf(request)?.resetAndDestroy());
    case 'stall':
      return undefined;
    case 'stallBody':
      headers['x-stalls'] = 'yes';
      return sendHalf(200);
    case 'slow500':
      return sendHalf(500, () => setTimeout(() => response.end(body.subarray(300)), 10));
    case 'gzip':
      return sendGzip((bytes) => bytes);
    case 'cutGzip':
      return sendGzip((bytes) => bytes.subarray(0, -14));
    case 'badGzip':
      return sendGzip((bytes) => ((bytes[bytes.length - 8] ^= 1), bytes));
    case '303':
    case '307':
      return redirect(Number(fault), '');
    case 'deadEnd':
      return redirect(303, origins[3]);
    case 'elsewhere':
      return redirect(307, origins[1]);
    case '401':
    case '429':
    case '503':
      return response.writeHead(Number(fault), { 'retry-after-ms': 2 }).end();
  }
  if (request.headers['if-none-match'] === etag) return response.writeHead(304, headers).end();
  const from = Number(/^bytes=(\d+)-$/.exec(request.headers.range)?.[1]);
  if (from && request.headers['if-range'] === etag) {
    headers['content-range'] = `bytes ${from}-${body.length - 1}/${body.length}`;
    return response.writeHead(206, headers).end(body.subarray(from));
  }
  return response.writeHead(200, headers).end(body);
}

/**
 * @param draws The draws that are running, by their seed, which starts each path.
 * @param certificate With one, the origins speak TLS, and HTTP/2 to a client that offers it.
 */
export async function startServers(draws, certificate) {
  const origins = [];
  const handle = (isElsewhere) => (request, response) => {
    const draw = draws.get(Number(request.url.split('/')[1]));
    if (!draw) return response.writeHead(410).end();
    draw.open.add(response);
    response.on('close', () => draw.open.delete(response));
    draw.moment('arrival');
    if (!isSecondPage(request) && !request.url.includes(`?key=${SECRET}%20%26`))
      draw.breach(4, 'the query changed');
    const user = isElsewhere ? 'anyone' : userOf(request.headers, draw.plan);
    const needsToken = user === 'nobody' && draw.usesBearer;
    const fault = needsToken ? '401' : isElsewhere ? 'ok' : (draw.script.shift() ?? 'ok');
    if (fault === 'early') return response.writeHead(413).end();
    const chunks = [];
    // Node's `request` also ends when its HTTP/2 stream is reset.
    const isWhole = () => !request.stream || (!request.aborted && !request.stream.rstCode);
    request.on('data', (chunk) => chunks.push(chunk));
    request.on('end', async () => {
      if (!isWhole()) return;
      await receive(draw, request, Buffer.concat(chunks), fault, isElsewhere);
      if (!request.stream?.closed) answer(draw, request, response, fault, user, origins);
    });
  };
  const servers = [false, true, false, true].map((isElsewhere) =>
    certificate
      ? createSecureServer({ ...certificate, allowHTTP1: true }, handle(isElsewhere))
      : createServer({ keepAliveTimeout: 60_000 }, handle(isElsewhere)),
  );
  for (const server of servers) {
    server.on('connection', (socket) => {
      const ports = portsOf(socket);
      connections.set(ports, socket);
      socket.on('close', () => connections.get(ports) === socket && connections.delete(ports));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    origins.push(`${certificate ? 'https' : 'http'}://127.0.0.1:${server.address().port}`);
  }
  // The last one is down.
  servers.pop().close();
  function close() {
    for (const server of servers) server.close();
    for (const socket of connections.values()) socket.destroy();
  }
  return { origin: origins[0], replica: origins[2], close };
}
