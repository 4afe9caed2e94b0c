// One run of the suite against the built package. By path: `hawser` does not resolve in this package.
import { parentPort, workerData } from 'node:worker_threads';
import { cache, toFetch } from '../../../dist/esm/addons/index.js';
import { nodeTransport } from '../../../dist/esm/addons/node/index.js';
import { hawser } from '../../../dist/esm/src/index.js';
import { runSuite } from './suite.mjs';

const client = workerData === 'node' ? hawser().transport(nodeTransport()) : hawser();
// By these the suite tells its server which step of which test a request is.
const ignoreHeaders = ['test-id', 'test-name', 'req-num'];
parentPort.postMessage(await runSuite(toFetch(client.addon(cache({ ignoreHeaders })))));
