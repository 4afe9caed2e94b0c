// The encoding that an XML or HTML document declares in its own text.

/** HTML requires a declaration to lie within this many bytes of the start. */
export const DECLARATION_BYTES = 1024;

const XML_DECLARATION = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']+)["']/;
const COMMENTS_AND_TAGS = /<!--.*?(?:-->|$)|<([a-z]+)((?:=\s*"[^"]*"?|=\s*'[^']*'?|[^>])*)(>?)/gis;
const ATTRIBUTES = /([^\s/=]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s/][^\s]*))/g;

function labelOfMeta(attributes: string): string | undefined {
  const values = new Map<unknown, string>();
  for (const [, name, ...forms] of attributes.toLowerCase().matchAll(ATTRIBUTES)) {
    if (!values.has(name)) values.set(name, forms.join(''));
  }
  const content = values.get('http-equiv') === 'content-type' ? values.get('content') : '';
  return values.get('charset') ?? /charset\s*=\s*([^\s;]+)/.exec(content ?? '')?.[1];
}

/** The labels that a document gives for its own encoding, in order. */
export function declaredLabels(bytes: Uint8Array, mayBeHtml: boolean): (string | undefined)[] {
  const start = String.fromCharCode(...bytes.subarray(0, DECLARATION_BYTES));
  const tags = mayBeHtml ? [...start.matchAll(COMMENTS_AND_TAGS)] : [];
  const metas = tags.filter(([, name, , end]) => end && name?.toLowerCase() === 'meta');
  return [...metas.map((meta) => labelOfMeta(meta[2]!)), XML_DECLARATION.exec(start)?.[1]];
}
