// The same code in a second process. How far the two differ is the noise of a run.
export { create } from './hawser-node.mjs';
