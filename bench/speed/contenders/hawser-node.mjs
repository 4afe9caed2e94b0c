import { nodeTransport } from '../../../dist/esm/addons/node/index.js';
import { create as createHawser } from './hawser.mjs';

export const create = (job) => createHawser(job, nodeTransport({ dispatcher: job.dispatcher }));
