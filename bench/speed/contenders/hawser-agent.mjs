import { Agent } from 'node:http';
import { agentTransport } from '../../../dist/node/addons/node/index.js';
import { hawser } from '../../../dist/node/src/index.js';
import { createWith } from '../hawser-job.mjs';

export function create(job) {
  const transport = agentTransport({ http: new Agent({ keepAlive: true }) });
  return createWith(hawser(job.origin).transport(transport), job);
}
