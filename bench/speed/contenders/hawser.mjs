import { hawser } from '../../../dist/node/src/index.js';
import { createWith } from '../hawser-job.mjs';

export const create = (job) => createWith(hawser(job.origin), job);
