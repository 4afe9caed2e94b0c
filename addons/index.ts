export * from './auto.js';
export * from './hooks.js';
export * from './redirects.js';
export * from './retry/index.js';
export * from './safe.js';
export * from './schema.js';
export * from './to-fetch.js';
