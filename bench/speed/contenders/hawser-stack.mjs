// `hawser-node` with retry, dedupe, limit and breaker.
import { create as createPlain } from './hawser-node.mjs';

export const create = (job) => createPlain({ ...job, isStack: true });
