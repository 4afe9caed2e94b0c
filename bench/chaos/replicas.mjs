// Three servers in processes of their own, one of which is killed while GETs are in flight.
import { spawn } from 'node:child_process';
import { once } from 'node:events';

const CALLERS = 50;

/** Sends each body in two pieces, so that the kill also cuts some in the middle. */
const SERVER = `
  const server = require('node:http').createServer(({ url }, response) => {
    response.write('"');
    setTimeout(() => response.end(url + '"'), 2);
  });
  server.listen(0, '127.0.0.1', () => console.log(server.address().port));`;

/** @param clientFor Makes a client of the bases. */
export async function runWithAKill(clientFor, calls) {
  const servers = [0, 1, 2].map(() => spawn(process.execPath, ['-e', SERVER]));
  try {
    const ports = await Promise.all(servers.map(({ stdout }) => once(stdout, 'data')));
    const api = clientFor(ports.map((port) => `http://127.0.0.1:${Number(port)}`));
    let begun = 0;
    let succeeded = 0;
    async function call() {
      while (begun < calls) {
        const path = `/${begun++}`;
        if (begun === calls >> 1) servers[0].kill('SIGKILL');
        const answer = await api
          .get(path)
          .anyError(() => null)
          .json();
        if (answer === path) succeeded++;
      }
    }
    await Promise.all(Array.from({ length: CALLERS }, call));
    return { succeeded, failed: calls - succeeded };
  } finally {
    for (const server of servers) server.kill();
  }
}
