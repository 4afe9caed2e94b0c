import { hawser } from '../../../dist/node/addons/core.js';
import { createWith } from '../hawser-job.mjs';

export const create = (job) => createWith(hawser(job.origin), job);
