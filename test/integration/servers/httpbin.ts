import { startServer } from './start-server.js';

/** Starts Debian's httpbin on a free loopback port. */
export const startHttpbin = () =>
  // Debian's own interpreter: another python3 on the PATH would not see Debian's packages.
  startServer('/usr/bin/python3', (port) => [
    '-c',
    `from httpbin import app; app.run(host='127.0.0.1', port=${port}, threaded=True)`,
  ]);
