// React Native's `URL` finds its parts with loose patterns, cannot change them, and joins a link to its base as text.

import { FULL } from '../build.js';

/** RFC 3986 appendix B, with the login apart from the host. */
const PARTS = /^([a-z][a-z\d+.-]*:)?(?:\/\/(?:([^/?#]*)@)?([^/?#]*))?([^?#]*)(\?[^#]*)?(#.*)?/is;

const DEFAULT_PORTS: Record<string, RegExp> = { 'http:': /:(80)?$/, 'https:': /:(443)?$/ };

/** RFC 3986 section 5.2.4. */
function withoutDots(path: string): string {
  const kept: string[] = [];
  for (const segment of path
    .replace(/\/\.\.?$/, '$&/')
    .split('/')
    .slice(1)) {
    if (segment === '..') kept.pop();
    else if (segment !== '.') kept.push(segment);
  }
  return `/${kept.join('/')}`;
}

/** The members of a `URL` that Hawser uses, resolved as in RFC 3986 section 5.2.2. */
class PlainUrl {
  protocol: string;
  username = '';
  password = '';
  host = '';
  pathname: string;
  search: string;
  hash: string;

  constructor(text: string, base?: string) {
    // As on the web, a backslash before the query is a slash.
    const cleaned = text
      .replace(/[\t\r\n]/g, '')
      .replace(/^[^?#]+/, (start) => start.replace(/\\/g, '/'));
    const [, scheme, login = '', host, path = '', search, hash = ''] = PARTS.exec(cleaned.trim())!;
    const from = scheme || base === undefined ? undefined : new PlainUrl(base);
    this.protocol = scheme?.toLowerCase() ?? from?.protocol ?? '';
    this.pathname = path;
    this.search = search ?? '';
    this.hash = hash;
    if (from && host === undefined) {
      ({ username: this.username, password: this.password, host: this.host } = from);
      if (!path) this.search = search ?? from.search;
      if (path[0] !== '/')
        this.pathname = path ? from.pathname.replace(/[^/]*$/, '') + path : from.pathname;
    } else {
      [, this.username = '', this.password = ''] = /([^:]*):?(.*)/.exec(login)!;
      this.host = host?.toLowerCase().replace(DEFAULT_PORTS[this.protocol] ?? '', '') ?? '';
    }
    if (this.host) this.pathname = withoutDots(this.pathname);
    else if (!this.protocol || this.protocol in DEFAULT_PORTS) throw new TypeError('Invalid URL');
  }

  get hostname(): string {
    return this.host.replace(/:\d+$/, '');
  }

  get port(): string {
    return this.host.slice(this.hostname.length + 1);
  }

  get origin(): string {
    return `${this.protocol}//${this.host}`;
  }

  get href(): string {
    const login = this.username + (this.password && `:${this.password}`);
    const authority = this.host && `//${login && `${login}@`}${this.host}`;
    const search = this.search.replace(/^[^?]/, '?$&');
    return this.protocol + authority + this.pathname + search + this.hash;
  }
}

/** The `URL` class that was last tried, and whether its parts can be changed. An app may install another at any time. */
let tried: { kind: unknown; isComplete: boolean } | undefined;

/** `new URL(text, base)`, by the runtime's own class unless that is React Native's. */
export function toUrl(text: string, base?: string): URL {
  if (!FULL) return new URL(text, base);
  if (tried?.kind !== URL)
    tried = { kind: URL, isComplete: Reflect.set(new URL('http://a/'), 'hash', '') };
  return tried.isComplete ? new URL(text, base) : (new PlainUrl(text, base) as URL);
}
