import { fork } from 'node:child_process';
import { once } from 'node:events';

const running = new Set();
// SIGKILL, because a paused process acts on no other signal.
process.on('exit', () => running.forEach((child) => child.kill('SIGKILL')));
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(1));

// Some clients obey the proxy variables, even for loopback.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/_proxy$/i.test(name)),
);

/** Starts a script in a process of its own, and waits for its first message. */
export async function start(script, args = [], options = {}) {
  const child = fork(script, args, { execArgv: [], ...options, env: { ...env, ...options.env } });
  running.add(child);
  const exited = once(child, 'exit').then(() => running.delete(child));
  const receive = async () => {
    const received = await Promise.race([once(child, 'message'), exited]);
    if (Array.isArray(received)) return received[0];
    const end = child.signalCode ?? `exit code ${child.exitCode}`;
    throw new Error(`${script} ${args.join(' ')} ended early, by ${end}`);
  };
  const signal = (name) => process.platform !== 'win32' && child.kill(name);
  return {
    greeting: await receive(),
    ask(message) {
      child.send(message);
      return receive();
    },
    pause: () => signal('SIGSTOP'),
    resume: () => signal('SIGCONT'),
    /** Lets it end by itself, as a profile is written only then. */
    finish() {
      child.disconnect();
      return exited;
    },
    stop() {
      child.kill('SIGKILL');
      return exited;
    },
  };
}
