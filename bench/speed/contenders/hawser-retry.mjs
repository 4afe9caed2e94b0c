// `hawser-node` with retry and hooks, in the same rounds as without.
import { create as createPlain } from './hawser-node.mjs';

const nothing = () => {};

export const create = (job) => createPlain({ ...job, addons: { before: nothing, after: nothing } });
