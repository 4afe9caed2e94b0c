import { headerOf } from '../../src/response/response.js';
import { parseHttpDate } from '../common/http-date.js';

/** A `Content-Range`. `end` is the position after the last byte, and `size` that of the whole file. */
export function rangeOf(
  response: Response,
): { start: number; end: number; size: number | undefined } | undefined {
  const match = /^bytes (\d+)-(\d+)\/(\d+|\*)$/i.exec(headerOf(response, 'content-range') ?? '');
  if (!match) return undefined;
  return {
    start: Number(match[1]),
    end: Number(match[2]) + 1,
    size: Number(match[3]) || undefined,
  };
}

/** The header by which `If-Range` can be sure of the same bytes (RFC 9110 sections 13.1.5 and 8.8.2.2). */
export function strongValidatorOf(response: Response): 'etag' | 'last-modified' | undefined {
  const etag = headerOf(response, 'etag');
  if (etag) return etag.startsWith('W/') ? undefined : 'etag';
  const age =
    parseHttpDate(headerOf(response, 'date')) - parseHttpDate(headerOf(response, 'last-modified'));
  return age >= 1000 ? 'last-modified' : undefined;
}
