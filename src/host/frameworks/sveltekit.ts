import type { BodySource } from '../../response/response.js';
import { isRedirect } from '../../response/status.js';

/** In a universal `load`, `headers.get` throws for a header that the page will not get to see. */
export function hiddenHeader(headers: Headers, name: string): string | null {
  try {
    return headers.get(name);
  } catch {
    return new Headers(headers).get(name);
  }
}

/**
 * SvelteKit's `load` gets a proxy that records what is read, to inline it in the page. Merely to look at
 * its `body` uses that up. Unlike any other response, it makes a new `text` each time that it is asked.
 */
export const isRecorded = (response: Response): boolean => response.text !== response.text;

/**
 * Leaves `body` alone until it is read. A response that has none is recorded by `text()`. A redirect is never
 * touched: the browser would hydrate from it, without its `Location`.
 */
export const recordedBody = (response: Response): BodySource | undefined =>
  isRedirect(response.status)
    ? undefined
    : {
        get locked() {
          return response.bodyUsed;
        },
        cancel: async () => response.body?.cancel(),
        getReader: () =>
          response.body?.getReader() ?? {
            read: () => response.text().then(() => ({ done: true })),
            cancel: () => Promise.resolve(),
          },
      };
