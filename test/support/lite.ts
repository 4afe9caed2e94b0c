// What 'hawser' stands for while the suite runs over the kernel: the same tools, and the lite client.
export * from '../../src/index.js';
export { hawser } from '../../src/lite.js';
