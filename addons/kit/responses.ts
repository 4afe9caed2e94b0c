import { discard } from '../../src/response/response.js';

/** Tells a response from a request, or from data with a `status`, in any realm. */
export const isResponse = (value: unknown): value is Response =>
  typeof (value as Partial<Response> | undefined)?.status === 'number' &&
  typeof (value as Partial<Response>).headers?.get === 'function';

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
