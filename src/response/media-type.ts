/** What a `Content-Type` header comes to. */
export interface MediaType {
  /** Such as `text/html`, in lower case; '' if the header names none. */
  readonly essence: string;
  readonly charset?: string | undefined;
  /** The value that counts, with all its parameters. */
  readonly value: string;
}

const VALUES = /(?:"(?:\\.|[^"\\])*"?|[^,"])+/g;
const ESSENCE = /^[^\s/;*]+\/[^\s/;]+(?=\s*(;|$))/;
/** The first `charset` that is not inside another parameter's quotes. Some servers put it in single ones. */
const CHARSET = /^(?:"(?:\\.|[^"\\])*"|[^"])*?;\s*charset=([^;]+)/i;

/**
 * Reads a `Content-Type` as the Fetch standard's "extract a MIME type" does: of several values the last
 * valid one counts, and it inherits the charset of an earlier one of the same type.
 */
export function mediaTypeOf(header: string | null | undefined): MediaType {
  let type: MediaType = { essence: '', value: '' };
  for (const text of header?.match(VALUES) ?? []) {
    const value = text.trim();
    const essence = ESSENCE.exec(value)?.[0].toLowerCase();
    const inherited = essence === type.essence ? type.charset : undefined;
    if (essence)
      type = {
        essence,
        value,
        charset: CHARSET.exec(value)?.[1]!.replace(/["'\\]/g, '') ?? inherited,
      };
  }
  return type;
}

/** Whether a content type is JSON: `application/json`, `application/problem+json` and the like. */
export const isJsonType = (contentType: string | null): boolean =>
  /[/+]json$/.test(mediaTypeOf(contentType).essence);
