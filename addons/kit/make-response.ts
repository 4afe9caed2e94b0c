import { withBody } from '../../src/index.js';

type Head = Pick<Response, 'status' | 'statusText' | 'headers' | 'url' | 'redirected'>;

/** A response as `fetch` would give it. The constructor alone can set no `url`, and not every status. */
export function makeResponse(head: Head, body: Uint8Array | null): Response {
  const ok = head.status >= 200 && head.status < 300;
  return withBody({ ...head, ok, type: 'basic' } as Response, body);
}
