// What 'hawser' stands for while the suite runs over `hawser/core`: the same tools, and the plain client.
export * from '../../src/index.js';
export { hawser } from '../../src/core.js';
