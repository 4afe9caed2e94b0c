// Proxy settings, read as curl reads them.
import { BlockList, isIP } from 'node:net';
import { check } from '../../../src/check.js';
import { addRange, isListed } from '../ranges.js';

export interface Proxy {
  url: URL;
  /** The user and the password, with one character for each byte. */
  credentials: string[] | undefined;
  /** The value for `Proxy-Authorization`. */
  authorization: string | undefined;
}

/** Gives the proxy for an origin, if it has one. */
export type ProxyChoice = (origin: string) => Proxy | undefined;

/** The error does not show the text, which may hold a password. */
export function parseProxy(text: string, subject: string): Proxy {
  const given = text.trim().replace(/^socks5h:/i, 'socks5:');
  const full = !given.includes('://') && /:\d+\/?$/.test(given) ? `http://${given}` : given;
  const url = URL.canParse(full) ? new URL(full) : undefined;
  // An "@" after the host means that a password has an unescaped "/", "?" or "#".
  const isProxy = url?.host && !(url.pathname + url.search + url.hash).includes('@');
  check(
    isProxy && /^(https?|socks5?):$/.test(url.protocol),
    subject,
    'host:port or a URL such as http://user:password@host:port, with its password percent-encoded',
  );
  const parts = [url.username, url.password].map((part) => part.replace(/%[\da-f]{2}/gi, unescape));
  const credentials = parts.some(Boolean) ? parts : undefined;
  return { url, credentials, authorization: credentials && `Basic ${btoa(parts.join(':'))}` };
}

/** The first of these variables that is set, in lower or upper case. */
function variable(...names: string[]): [value: string, name: string] | undefined {
  const name = names
    .flatMap((lower) => [lower, lower.toUpperCase()])
    .find((one) => process.env[one]);
  return name ? [process.env[name]!, name] : undefined;
}

const bare = (hostname: string): string => hostname.replace(/^\[|\]$|\.$/g, '');

/** An entry is `*`, a domain with its subdomains, an address or a range; all but a range may have a port. */
function matches(entry: string, { hostname, port, protocol }: URL): boolean {
  const [, name = entry, wanted] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  if (wanted && wanted !== (port || (protocol === 'https:' ? '443' : '80'))) return false;
  const range = new BlockList();
  if (addRange(range, name)) return isListed(range, bare(hostname));
  if (name === '*' || isIP(bare(hostname))) return name === '*';
  return `.${bare(hostname)}`.endsWith(`.${bare(name).replace(/^\*?\./, '')}`);
}

/** The proxies are read now, and `NO_PROXY` for each request. */
export function proxiesOfEnvironment(): ProxyChoice {
  const [plain, secure] = [
    variable('http_proxy', 'all_proxy'),
    variable('https_proxy', 'all_proxy', 'http_proxy'),
  ].map((found) => found && parseProxy(...found));
  return (origin) => {
    const proxy = origin.startsWith('https:') ? secure : plain;
    const entries =
      proxy &&
      variable('no_proxy')?.[0]
        .toLowerCase()
        .match(/[^\s,]+/g);
    if (!entries) return proxy;
    const url = new URL(origin);
    return entries.some((entry) => matches(entry, url)) ? undefined : proxy;
  };
}
