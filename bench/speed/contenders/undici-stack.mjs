// `undici` with its retry and deduplicate interceptors.
import { create as createPlain } from './undici.mjs';

export const create = (job) => createPlain({ ...job, isStack: true });
