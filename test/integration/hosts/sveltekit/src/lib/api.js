import { hawser } from 'hawser';
import { retry } from 'hawser/addons';

const api = hawser('/api').addon(retry());

/** Takes the `fetch` of a `load`, which knows the page's origin and the visitor's cookies. */
export const apiOn = (fetch) => api.transport(fetch);
