import { hooks } from 'hawser/addons';
import { client } from '../../support/client.js';
import { quickRetry } from '../script.js';

const inOrder =
  (arrange) =>
  (url, hookOptions, retryOptions = {}) =>
    client(url).addon(...arrange([quickRetry(retryOptions), hooks(hookOptions)]));

/** For `describe.each`: makers of a client with both addons, which must behave alike. */
export const eitherOrder = [
  ['retry, then hooks', inOrder((addons) => addons)],
  ['hooks, then retry', inOrder((addons) => addons.reverse())],
];
