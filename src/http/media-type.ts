/** What a `Content-Type` header comes to. */
export interface MediaType {
  /** Such as `text/html`, in lower case; '' if the header names none. */
  readonly essence: string;
  readonly charset?: string | undefined;
  /** The value that counts, with all its parameters. */
  readonly value: string;
}

const VALUES = /(?:"(?:\\.|[^"\\])*"?|[^,"])+/g;
const ESSENCE = /^[\w!#$%&'*+.^`|~-]+\/[\w!#$%&'*+.^`|~-]+(?=\s*(;|$))/;
const PARAMETERS = /;([^;=]*)=(?:"((?:\\.|[^"\\])*)|([^;]+))/g;

// Most responses have the type of the one before.
let lastHeader: string | null = null;
let lastType: MediaType = { essence: '', value: '' };

/**
 * Reads a `Content-Type` as the Fetch standard's "extract a MIME type" does: of several values the last
 * valid one counts, and it inherits the charset of an earlier one of the same type.
 */
export function mediaTypeOf(header: string | null): MediaType {
  if (header === lastHeader) return lastType;
  let type: MediaType = { essence: '', value: '' };
  let inherited: string | undefined;
  for (const text of header?.match(VALUES) ?? []) {
    const value = text.trim();
    const essence = ESSENCE.exec(value)?.[0].toLowerCase();
    if (!essence || essence === '*/*') continue;
    const [, , quoted, bare] =
      [...value.matchAll(PARAMETERS)].find(([, name]) => /^\s*charset$/i.test(name!)) ?? [];
    const charset = quoted?.replace(/\\(.)/g, '$1') ?? bare;
    if (essence !== type.essence) inherited = charset;
    type = { essence, charset: charset ?? inherited, value };
  }
  lastHeader = header;
  return (lastType = type);
}

/** Whether a content type is JSON: `application/json`, `application/problem+json` and the like. */
export const isJsonType = (contentType: string | null): boolean =>
  /[/+]json$/.test(mediaTypeOf(contentType).essence);
