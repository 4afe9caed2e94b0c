import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startServer } from './start-server.js';

/** Runs an empty Redis on loopback that keeps nothing on disk. `stop` may be called twice. */
export async function startRedis() {
  const folder = mkdtempSync(join(tmpdir(), 'hawser-redis-'));
  const server = await startServer('redis-server', (port) =>
    Object.entries({ port, bind: '127.0.0.1', dir: folder, save: '' }).flatMap(([name, value]) => [
      `--${name}`,
      String(value),
    ]),
  );
  return {
    port: server.port,
    url: `redis://127.0.0.1:${server.port}`,
    signal: server.signal,
    async stop() {
      await server.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
