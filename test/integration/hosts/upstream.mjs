// The API that the apps call. A path's second segment is a key, under which it counts the requests.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

const FILE = JSON.stringify({ name: 'Skíðblaðnir', log: 'rope '.repeat(100) });

export async function startUpstream() {
  const requests = [];
  const count = (path) => requests.filter((request) => request.path === path).length;

  async function answer(request, response) {
    const { pathname: path, searchParams: query } = new URL(request.url, 'http://upstream');
    const { method, headers, url } = request;
    const body = await text(request);
    requests.push({ method, path, headers, body });
    const nth = count(path);
    const json = (value, status = 200, more = {}) =>
      response
        .writeHead(status, { 'content-type': 'application/json', ...more })
        .end(JSON.stringify(value));
    // No preflight passes, since none names a header.
    response.setHeader('access-control-allow-origin', '*');
    await sleep(Number(query.get('wait')));

    switch (path.split('/')[1]) {
      case 'count':
        return json({ nth });
      case 'moved':
        return response.writeHead(302, { location: `../count/moved-${path.split('/')[2]}` }).end();
      case 'away':
        return response.writeHead(302, { location: `${otherUrl}/count/away` }).end();
      case 'echo':
        return json({ url, body, type: headers['content-type'], auth: headers.authorization });
      case 'ships':
        return path === '/ships/1'
          ? json({ name: 'Skíðblaðnir' })
          : json({ problem: 'Ókunnugt' }, 404);
      case 'drip':
        response.write('first ');
        return setTimeout(() => response.end('last'), 400);
      case 'empty':
        return response.writeHead(204).end();
      case 'flaky':
        return nth < 3 ? json({}, 503) : json({ nth });
      case 'down':
        return json({}, nth < 3 ? 500 : 200);
      case 'refused':
        return json({ nth }, nth < 2 ? 401 : 200);
      case 'slow':
        return nth < 2 ? undefined : json({ nth });
      case 'stale':
        return json({ nth }, 200, {
          'cache-control': 'max-age=0',
          etag: '"1"',
          'last-modified': new Date(0).toUTCString(),
        });
      case 'revalidated':
        return json({ nth }, 200, { 'cache-control': 'max-age=0, stale-while-revalidate=60' });
      case 'fresh':
        return json({ nth, name: 'Skíðblaðnir' }, 200, { 'cache-control': 'max-age=60' });
      case 'pages':
        return json(
          [query.get('page') ?? '1'],
          200,
          query.has('page') ? {} : { link: '<?page=2>; rel=next' },
        );
      case 'events':
        return response
          .writeHead(200, { 'content-type': 'text/event-stream' })
          .end('data: á\n\ndata: b\n\n');
      case 'cut': {
        const bytes = Buffer.from(FILE);
        const range = `bytes 100-${bytes.length - 1}/${bytes.length}`;
        if (headers.range)
          return response
            .writeHead(206, { etag: '"1"', 'content-range': range })
            .end(bytes.subarray(100));
        response.writeHead(200, { etag: '"1"', 'content-length': bytes.length });
        return response.write(bytes.subarray(0, 100), () =>
          setTimeout(() => response.destroy(), 50),
        );
      }
      case 'oauth':
        return json({ access_token: 'access-service', expires_in: 60 });
      case 'report':
        return json({}, 200, {
          'content-disposition': `attachment; filename*=UTF-8''sj%C3%B8.json`,
        });
      case 'chat':
        return response
          .writeHead(200, { 'content-type': 'text/event-stream' })
          .end('data: "á"\n\ndata: [DONE]\n\n');
      case 'renew':
        return json(
          {},
          nth < 2 ? 200 : 401,
          nth < 2 && { 'set-cookie': 'id=new; Path=/; HttpOnly' },
        );
      case 'mine':
        return headers.cookie === 'id=new' ? json({ body }) : json({}, 401);
      case 'once':
        return json({ accessToken: 'access-ada' }, nth < 2 ? 200 : 401);
      case 'token': {
        const { refreshToken } = JSON.parse(body);
        // These work only once, and each gives the next.
        const [, owner, turn] = /^rotating-(\w+)-(\d+)$/.exec(refreshToken) ?? [];
        if (owner && requests.filter((other) => other.body === body).length === 1)
          return json({
            accessToken: `access-${owner}`,
            refreshToken: `rotating-${owner}-${+turn + 1}`,
          });
        const user = /^refresh-(\w+)$/.exec(refreshToken)?.[1];
        return user ? json({ accessToken: `access-${user}` }) : json({}, 401);
      }
      case 'me': {
        const name = /^Bearer access-(\w+)$/.exec(headers.authorization)?.[1];
        return name ? json({ name }) : json({}, 401);
      }
      default:
        return json({}, 404);
    }
  }
  // The second is the same API on another origin.
  const servers = [createServer(answer), createServer(answer)];
  await Promise.all(servers.map((server) => once(server.listen(0, '127.0.0.1'), 'listening')));
  const [url, otherUrl] = servers.map((server) => `http://127.0.0.1:${server.address().port}`);
  const close = () => servers.forEach((server) => server.close().closeAllConnections());
  return { url, requests, count, close };
}
