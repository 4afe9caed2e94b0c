// What 'hawser' stands for while the suite runs over `hawser/lite`: the same tools, and the lite client.
export * from '../../src/index.js';
export { hawser } from '../../src/lite.js';
