import { retry } from 'hawser/addons';
import { client } from '../../support/client.js';
import { scripted } from '../script.js';

/**
 * The wait that `retry(options)` plans after `reply`, or `undefined` if it gives up. The call is
 * aborted as the wait begins, so a test of a long wait takes no time.
 */
export async function plannedWait(reply, options = {}) {
  const { url } = await scripted(reply);
  const controller = new AbortController();
  let planned;
  const onRetry = ({ delay }) => {
    planned = delay;
    controller.abort();
  };
  await client(url)
    .signal(controller.signal)
    .addon(retry({ ...options, onRetry }))
    .get()
    .anyError(() => null)
    .catch((error) => {
      if (error !== controller.signal.reason) throw error;
    });
  return planned;
}
