import type { Addon } from '../../src/index.js';
import {
  aCount,
  aNumber,
  bodyOf,
  checkOptions,
  isStream,
  MAX_DELAY,
  untilEnd,
  withReader,
} from '../kit/index.js';
import { Download } from './download.js';
import { rangeOf } from './range.js';

/** Options of `resume()`. */
export interface ResumeOptions {
  /**
   * How many tries in a row may bring no new byte.
   * @default 5
   */
  limit?: number | undefined;
  /**
   * The wait after the first try that brings no new byte, in milliseconds. It doubles, up to 30 s.
   * @default 300
   */
  delay?: number | undefined;
}

/** Innermost in the retry stage, so that all other addons see one unbroken body. */
const ORDER = 50;

/**
 * Continues a GET that is cut off, so that the reader sees one unbroken body.
 * @example const response = await api.addon(resume()).get('/disk.img');
 */
export function resume(options: ResumeOptions = {}): Addon {
  const rules = {
    limit: 5,
    delay: 300,
    ...checkOptions('resume', options, { limit: aCount(), delay: aNumber(0, MAX_DELAY) }),
  };
  return {
    name: 'resume',
    order: ORDER,
    middleware: {
      async retry(request, next, call) {
        const response = await next(request);
        const isFile = response.status === 200 || (response.status === 206 && rangeOf(response));
        const reader =
          request.method === 'GET' &&
          !isStream(request.body) &&
          isFile &&
          bodyOf(response)?.getReader();
        if (!reader) return response;
        const download = new Download({ request, response, next, call, ...rules }, reader);
        return withReader(
          response,
          untilEnd(download, () => download.lifetime.end()),
        );
      },
    },
  };
}
