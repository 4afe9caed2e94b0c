import { resolveLink } from '../../src/host/redirects/links.js';

// RFC 8288 section 3: <target>, then parameters whose values may be quoted and hold any of , ; < >.
// TARGET always matches, so that no part of the header is read twice.
const TARGET = /[\s,]*(?:<([^>]*)>|<[^>]*)?/y;
const PARAMETER = /\s*;\s*([^\s=;,]*)\s*(?:=\s*(?:"((?:[^"\\]|\\.)*)"|([^;,]*)))?/y;

/** Section 3.2: an anchor may make a link about another resource, or about a part of this one. */
const isAbout = (page: string, anchor = ''): boolean =>
  !/#./.test(anchor) && resolveLink(anchor, page)?.href === resolveLink('', page)?.href;

/** The target of the first link in a page's `Link` header whose relation is `next`. */
export function nextLink(header: string, page: string): string | undefined {
  let position = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = position;
    const match = pattern.exec(header);
    if (match) position = pattern.lastIndex;
    return match;
  };

  while (position < header.length) {
    const target = take(TARGET)?.[1];
    const parameters = new Map<string, string>();
    for (let match; target !== undefined && (match = take(PARAMETER));) {
      const [, name = '', quoted, bare = ''] = match;
      // Section 3.3: a repeated parameter is ignored.
      if (!parameters.has(name.toLowerCase())) {
        parameters.set(name.toLowerCase(), quoted?.replace(/\\(.)/g, '$1') ?? bare);
      }
    }
    const isNext = parameters.get('rel')?.toLowerCase().split(/\s+/).includes('next');
    if (isNext && isAbout(page, parameters.get('anchor')?.trim())) return target?.trim();
    // On to the next link, past whatever did not parse.
    position = header.indexOf(',', position);
    if (position < 0) break;
  }
  return undefined;
}
