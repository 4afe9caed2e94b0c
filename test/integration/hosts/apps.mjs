// Builds and starts the apps, and opens them in Chromium.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { delimiter, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import puppeteer from 'puppeteer-core';
import { nodeBinary } from '../../../scripts/node-binary.mjs';

export const here = fileURLToPath(new URL('./', import.meta.url));
export const installed = (path) => join(here, 'node_modules', path);

/** SvelteKit and Nuxt need a newer Node than the project does. */
export const node = () => nodeBinary(24);

const optionsFor = (app, env) => ({
  cwd: join(here, app),
  env: {
    ...process.env,
    PATH: dirname(node()) + delimiter + process.env.PATH,
    NODE_TEST_CONTEXT: undefined,
    NEXT_TELEMETRY_DISABLED: '1',
    NUXT_TELEMETRY_DISABLED: '1',
    DO_NOT_TRACK: '1',
    NO_COLOR: '1',
    ...env,
  },
});

/** Runs a script of Node's in an app's folder, and gives all that it printed. */
export async function runIn(app, args, env) {
  const options = { ...optionsFor(app, env), timeout: 400_000 };
  const { stdout, stderr } = await promisify(execFile)(node(), args, options).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout + stderr;
}

async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

/** Starts a server on a free port. `commandFor(port)` gives its program and arguments. */
export async function start(app, commandFor, env) {
  const probe = createServer();
  const port = await listening(probe);
  await once(probe.close(), 'close');
  const url = `http://127.0.0.1:${port}`;
  const [program, ...args] = commandFor(port);
  const child = spawn(
    program,
    args,
    optionsFor(app, { HOST: '127.0.0.1', PORT: port, ORIGIN: url, ...env }),
  );
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (chunk) => (output = (output + chunk).slice(-50_000)));
  const stop = () => void child.kill('SIGKILL');
  for (let tries = 0; tries < 600 && child.exitCode === null; tries++) {
    const socket = connect(port, '127.0.0.1');
    const isUp = await once(socket, 'connect').catch(() => sleep(50));
    socket.destroy();
    if (isUp) return { url, stop, output: () => output };
  }
  stop();
  throw new Error(`${app} did not start:\n${output}`);
}

/** The text in a page's `<output>`. */
export async function outputOf(url, cookie = '') {
  const response = await fetch(url, { headers: { cookie }, redirect: 'manual' });
  const html = await response.text();
  const text = /<output[^>]*>(.*?)<\/output>/s.exec(html)?.[1];
  return (
    text?.replace(/<!--.*?-->/g, '').replaceAll('&quot;', '"') ??
    `${response.status} ${response.headers.get('location') ?? ''}`.trim()
  );
}

/** Chromium, until the end of the test. All but loopback goes to a proxy that refuses it. */
export async function openChromium(context) {
  const paths = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium'));
  const executablePath = paths.find((path) => existsSync(path));
  if (!executablePath) throw new Error('chromium is not on the PATH. Install that package.');
  const proxy = createServer((socket) => socket.destroy());
  const browser = await puppeteer.launch({
    executablePath,
    args: [
      '--no-sandbox',
      `--proxy-server=127.0.0.1:${await listening(proxy)}`,
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
  context.after(() => browser.close().finally(() => proxy.close()));
  return browser;
}
