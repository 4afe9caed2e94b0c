import { nodeTransport } from '../../../dist/node/addons/node/index.js';
import { hawser } from '../../../dist/node/src/index.js';
import { createWith } from '../hawser-job.mjs';

export function create(job) {
  const transport = nodeTransport({ dispatcher: job.dispatcher, http2: job.http2 });
  return createWith(hawser(job.origin).transport(transport), job);
}
