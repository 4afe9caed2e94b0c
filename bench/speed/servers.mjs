import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { start } from '../child.mjs';

/** Starts both servers. A client must have `env` in its environment to trust the secure one. */
export async function startServers() {
  const folder = mkdtempSync(join(tmpdir(), 'hawser-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  const [key, cert] = ['key.pem', 'cert.pem'].map((name) => join(folder, name));
  const request =
    'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=bench -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', cert], { stdio: 'pipe' });
  const plain = await start(new URL('../server.mjs', import.meta.url));
  const secure = await start(new URL('http2-server.mjs', import.meta.url), [key, cert]);
  return {
    env: { NODE_EXTRA_CA_CERTS: cert },
    serverFor: (workload) => (workload === 'http2' ? secure : plain),
    stop: () => Promise.all([plain.stop(), secure.stop()]),
  };
}
