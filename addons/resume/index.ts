import { MAX_DELAY } from '../../src/check.js';
import type { Addon } from '../../src/index.js';
import { isStream } from '../../src/request/body-kinds.js';
import { bodyOf } from '../../src/response/response.js';
import { aCount, aNumber, checkOptions } from '../common/options.js';
import { RESUME_ORDER } from '../common/orders.js';
import { untilEnd, withReader } from '../common/readers.js';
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
    order: RESUME_ORDER,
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
