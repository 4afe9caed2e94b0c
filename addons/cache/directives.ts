/** The directives of a `Cache-Control` header, by lower-case name. One without a value has ''. */
export type Directives = ReadonlyMap<string, string>;

// RFC 9111 section 5.2. A quoted value may hold commas, and text that looks like a directive.
const DIRECTIVE = /([^\s,="]+)(?:=(?:"((?:[^"\\]|\\.)*)"|([^\s,]*)))?/g;

export function parseDirectives(header: string | undefined): Directives {
  const directives = new Map<string, string>();
  for (const [, name = '', quoted, bare] of header?.matchAll(DIRECTIVE) ?? []) {
    // Section 4.2.1: of a repeated directive, the first counts.
    if (!directives.has(name.toLowerCase()))
      directives.set(name.toLowerCase(), quoted ?? bare ?? '');
  }
  return directives;
}

/** Section 1.2.2: whole seconds, capped at 2^31, as milliseconds. `undefined` for anything else. */
export const parseSeconds = (text: string | undefined): number | undefined =>
  text !== undefined && /^\d+$/.test(text) ? Math.min(Number(text), 2 ** 31) * 1000 : undefined;
