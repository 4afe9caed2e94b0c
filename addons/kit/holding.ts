import { discard } from '../../src/index.js';

/** Does some work while holding a response. If the work fails, nobody will get the response, so it is discarded. */
export async function holding<T>(
  response: Response | undefined,
  work: () => T,
): Promise<Awaited<T>> {
  try {
    return await work();
  } catch (error) {
    discard(response);
    throw error;
  }
}
