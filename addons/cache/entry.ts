import { dateNow } from '../../src/host/frameworks/next.js';
import { headerOf } from '../../src/response/response.js';
import { parseList } from '../common/list.js';

/** A stored response, less its body. */
export interface Head {
  status: number;
  statusText: string;
  headers: Record<string, string>;
  /** When the request left and when its response came, by `Date.now()`. */
  requestTime: number;
  responseTime: number;
}

/** A stored response. */
export interface Entry extends Head {
  /** A digest of the request's values for the headers that `Vary` names. */
  variant: string;
  body: Uint8Array;
  /**
   * Set if its key includes what middleware and the transport add to the credentials. Without it, the entry
   * may have come through any transport or middleware.
   */
  hasFullKey?: true;
}

/** All that is stored under one key: the responses for one URL and one set of credentials. */
export interface Shelf {
  /** Shelves of one URL share this. A write removes the anonymous shelf, and so outdates the rest. */
  generation: string;
  /** The latest first. */
  entries: Entry[];
}

// RFC 9111 section 3.1. `Set-Cookie` may be stored, but it is a credential.
const NEVER_STORED = [
  'connection',
  'keep-alive',
  'proxy-authenticate',
  'proxy-authentication-info',
  'proxy-authorization',
  'proxy-connection',
  'set-cookie',
  'te',
  'transfer-encoding',
  'upgrade',
];

/** Section 3.2: these describe the stored bytes, so a 304 does not update them. */
const OF_THE_BYTES = [
  'content-digest',
  'content-encoding',
  'content-length',
  'content-md5',
  'content-range',
];

export function headOf(response: Response, requestTime: number): Head {
  const dropped = [...NEVER_STORED, ...parseList(headerOf(response, 'connection') ?? '')];
  const headers = Object.fromEntries(
    [...response.headers].filter(([name]) => !dropped.includes(name)),
  );
  const { status, statusText } = response;
  return { status, statusText, headers, requestTime, responseTime: dateNow() };
}

/** Section 4.3.4: the entry as a 304 leaves it. */
export function freshen(entry: Entry, update: Head): Entry {
  const headers = { ...entry.headers };
  // With the old `Age` and `Date`, the entry would still count as stale.
  delete headers.age;
  delete headers.date;
  for (const [name, value] of Object.entries(update.headers)) {
    if (!OF_THE_BYTES.includes(name)) headers[name] = value;
  }
  return { ...entry, headers, requestTime: update.requestTime, responseTime: update.responseTime };
}

/** Section 4.1: what a request must share with the one that got this response. */
export function selectingValues(head: Head, requestHeaders: Record<string, string>): string {
  const values = parseList(head.headers.vary).map((name) => {
    const value = Object.hasOwn(requestHeaders, name) ? requestHeaders[name] : undefined;
    // Only where the header is known to be a list without regard to case or spaces.
    return /^accept-(charset|encoding|language)$/.test(name)
      ? value?.toLowerCase().replace(/\s/g, '')
      : value;
  });
  return values.length ? JSON.stringify(values) : '';
}
