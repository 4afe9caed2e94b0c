import { headerOf } from '../../src/response/response.js';

/** Whether a response can have a body at all (RFC 9110 section 6.4.1). */
export const hasBody = (method: string, status: number): boolean =>
  method !== 'HEAD' && status !== 204 && status !== 205 && status !== 304;

/** Whether the bytes that a reader gets differ from those that were sent. */
export const isEncoded = (response: Response): boolean =>
  !/^(identity)?$/i.test(headerOf(response, 'content-encoding') ?? '');

/** How many bytes a reader will get, if the response tells. */
export function decodedLength(response: Response): number | undefined {
  const length = headerOf(response, 'content-length') ?? '';
  return /^\d+$/.test(length) && !isEncoded(response) ? Number(length) : undefined;
}
