import { once } from 'node:events';
import {
  createServer,
  type IncomingHttpHeaders,
  type IncomingMessage,
  type Server,
  type ServerResponse,
} from 'node:http';
import { connect, type AddressInfo, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, jest } from '@jest/globals';

/** A request as the server received it. */
export interface Received {
  method: string;
  url: string;
  headers: IncomingHttpHeaders;
  body: Buffer;
  /** Whether the exchange is over: answered in full, or its connection gone. */
  closed: boolean;
  /** Whether the connection went before the answer was complete. */
  aborted: boolean;
}

/** Runs once the request's body has arrived. */
export type Handler = (request: Received, response: ServerResponse) => unknown;

export interface TestServer {
  /** The origin, without a trailing slash. */
  url: string;
  requests: Received[];
  /** The open connections, idle ones included. */
  sockets: Set<Socket>;
  /** After this, `url` refuses connections until the end of the test. */
  close(): Promise<void>;
}

const running = new Set<Server>();

function close(server: Server): Promise<void> {
  running.delete(server);
  return new Promise((resolve) => {
    server.close(() => resolve());
    server.closeAllConnections();
  });
}

/**
 * The system may give a closed server's port to the next server, in this process or in another.
 * A connection that goes out from that port keeps it taken, with nothing listening on it.
 */
async function closeAndHoldPort(server: Server, localPort: number): Promise<void> {
  const port = Number(new URL((await serve()).url).port);
  const closed = close(server);
  const holder = connect({ host: '127.0.0.1', port, localAddress: '127.0.0.1', localPort });
  await Promise.all([closed, once(holder, 'connect')]);
  holder.on('error', () => {}).resume();
}

afterEach(async () => {
  jest.useRealTimers();
  await Promise.all([...running].map(close));
});

/** Starts a loopback server that lasts until the end of the test. */
export async function serve(handler: Handler = json({ ok: true })): Promise<TestServer> {
  const requests: Received[] = [];
  const sockets = new Set<Socket>();
  const server = createServer((incoming: IncomingMessage, response) => {
    const { method = '', url = '', headers } = incoming;
    const chunks: Buffer[] = [];
    incoming.on('data', (chunk) => chunks.push(chunk));
    incoming.on('end', () => {
      const body = Buffer.concat(chunks);
      const request = { method, url, headers, body, closed: false, aborted: false };
      requests.push(request);
      response.on('close', () => {
        request.closed = true;
        request.aborted = !response.writableFinished;
      });
      handler(request, response);
    });
  });
  server.on('connection', (socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket));
  });
  running.add(server);
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address() as AddressInfo;
  return {
    url: `http://127.0.0.1:${port}`,
    requests,
    sockets,
    close: () => closeAndHoldPort(server, port),
  };
}

type Fields = Record<string, string | string[]>;

/** Answers with exactly this body and these headers. */
export const reply =
  (body: string | Uint8Array = '', status = 200, headers: Fields = {}): Handler =>
  (_, response) =>
    response.writeHead(status, headers).end(body);

export const json = (value: unknown, status = 200, headers: Fields = {}): Handler =>
  reply(JSON.stringify(value), status, { 'content-type': 'application/json', ...headers });

/** Answers with a status and no body. */
export const status = (code: number, headers: Fields = {}): Handler => reply('', code, headers);

/** Resets the connection without an answer. */
export const reset = (): Handler => (_, response) => response.socket?.resetAndDestroy();

/** Never answers. */
export const stall = (): Handler => () => {};

/** Sends the headers and the start of a body, and then nothing. */
export const stallBody =
  (start = '{', status = 200, headers: Fields = {}): Handler =>
  (_, response) =>
    response.writeHead(status, headers).write(start);

/** Sends a body for as long as the client takes it. */
export const endless =
  (status = 200, headers: Fields = {}): Handler =>
  (_, response) => {
    const chunk = Buffer.alloc(64 * 1024, 'x');
    const write = () => response.write(chunk);
    response.writeHead(status, headers).on('drain', write);
    write();
  };

/** Promises more than `start`, and closes the connection after it. */
export const cut =
  (start = '{"a":', status = 200, headers: Fields = {}): Handler =>
  (_, response) => {
    response.writeHead(status, { 'content-length': Buffer.byteLength(start) + 100, ...headers });
    response.write(start, () => response.socket?.end());
  };

/** Uses each handler for one request, and the last for all that follow. */
export function sequence(...handlers: Handler[]): Handler {
  let count = 0;
  return (request, response) =>
    handlers[Math.min(count++, handlers.length - 1)]!(request, response);
}

/** Waits for a condition to hold, and fails if it never does. */
export async function until(condition: () => unknown, limit = 10_000): Promise<void> {
  const deadline = performance.now() + limit;
  while (!(await condition())) {
    if (performance.now() > deadline) throw new Error(`Never came true: ${condition}`);
    await sleep(5);
  }
}

/** Until the end of the test, timeouts pass only by `jest.advanceTimersByTime`. Sockets and `until` work as usual. */
export const freezeTimeouts = () =>
  jest.useFakeTimers({
    doNotFake: ['nextTick', 'queueMicrotask', 'setImmediate', 'performance', 'Date'],
  });

/** What a promise rejects with. Fails if it resolves. */
export function rejection(promise: PromiseLike<unknown>): Promise<any> {
  return Promise.resolve(promise).then(
    () => Promise.reject(new Error('Expected a rejection, but the promise resolved')),
    (error) => error,
  );
}
