import { join } from 'node:path';

export default {
  cacheComponents: process.env.CACHE_COMPONENTS === 'true',
  turbopack: { root: join(import.meta.dirname, '..') },
};
