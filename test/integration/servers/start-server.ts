import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

const HOST = '127.0.0.1';
const START_LIMIT = 30_000;
const STOP_LIMIT = 5_000;

export interface RunningServer {
  port: number;
  url: string;
  /** Kills, pauses or resumes the server's process. */
  signal(name: NodeJS.Signals): void;
  stop(): Promise<void>;
}

export async function freePort() {
  const probe = createServer().listen(0, HOST);
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

function isListening(port: number) {
  const socket = connect(port, HOST);
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

/**
 * Runs a third-party server on a free loopback port, and resolves once it accepts connections.
 * `argumentsFor` may write a configuration file first. The server must stay in the foreground.
 */
export async function startServer(
  command: string,
  argumentsFor: (port: number) => string[] | Promise<string[]>,
): Promise<RunningServer> {
  const port = await freePort();
  const child = spawn(command, await argumentsFor(port), { stdio: ['ignore', 'pipe', 'pipe'] });

  let output = '';
  const record = (text: unknown) => (output = `${output}${text}`.slice(-4000));
  child.stdout.on('data', record);
  child.stderr.on('data', record);
  child.on('error', record);

  let isRunning = true;
  const ended = new Promise((resolve) => child.on('close', resolve)).then(() => {
    isRunning = false;
  });

  async function stop() {
    child.kill('SIGCONT');
    child.kill();
    const force = setTimeout(() => child.kill('SIGKILL'), STOP_LIMIT);
    await ended;
    clearTimeout(force);
  }

  const deadline = Date.now() + START_LIMIT;
  while (isRunning && Date.now() < deadline) {
    if (await isListening(port))
      return { port, url: `http://${HOST}:${port}`, signal: (name) => void child.kill(name), stop };
    await sleep(50);
  }
  await stop();
  throw new Error(`${command} did not start (.ci/run lists the packages to install):\n${output}`);
}
