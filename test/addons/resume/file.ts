import type { Handler } from '../../support/server.js';

export const TEXT = 'abcdefghijklmnopqrstuvwxyz';
export const ETAG = { etag: '"1"' };

/** Serves TEXT and its ranges, and closes the connection after `most` bytes. */
export const file =
  (most = Infinity, fields: object = ETAG): Handler =>
  ({ headers }, response) => {
    const [, from, to] = /(\d+)-(\d*)/.exec(headers.range ?? '0-');
    const last = Number(to || TEXT.length - 1);
    const part = TEXT.slice(Number(from), last + 1);
    response.writeHead(headers.range ? 206 : 200, {
      'content-length': part.length,
      ...(headers.range && { 'content-range': `bytes ${from}-${last}/${TEXT.length}` }),
      ...fields,
    });
    if (part.length <= most) response.end(part);
    else response.write(part.slice(0, most), () => response.socket?.end());
  };
