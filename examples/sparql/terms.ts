import { DataFactory, type Literal, type NamedNode } from 'n3';

export const { blankNode, literal, namedNode, quad, variable } = DataFactory;

const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
const XSD = 'http://www.w3.org/2001/XMLSchema#';
const OWN = 'urn:hawser:sparql:';

export const rdf = {
  type: namedNode(`${RDF}type`),
  predicate: namedNode(`${RDF}predicate`),
  object: namedNode(`${RDF}object`),
};

/** Says what plain statements cannot. `matches` and `sortKey` occur only in answers. */
export const own = {
  emptyList: namedNode(`${OWN}emptyList`),
  repeats: namedNode(`${OWN}repeats`),
  trashed: namedNode(`${OWN}trashed`),
  matches: namedNode(`${OWN}matches`),
  sortKey: (index: number) => namedNode(`${OWN}sortKey${index}`),
};

// RFC 3987. sparqljs writes an IRI as it is, so this check is what keeps one from ending early.
const ABSOLUTE = /^[a-z][a-z\d+.-]*:(\/\/([^/?#[\]]*@)?\[[\da-f:.]+\])?[^[\]]*$/i;
const FORBIDDEN = /[ <>"{}|\\^`\p{Cc}\p{Cs}\p{NChar}\ufff0-\ufffd]|%(?![\da-f]{2})|#.*#/isu;

export function iri(value: unknown): NamedNode {
  const isValid =
    typeof value === 'string' &&
    ABSOLUTE.test(value) &&
    !FORBIDDEN.test(value) &&
    URL.canParse(value);
  if (!isValid) throw new TypeError(`Invalid IRI: ${JSON.stringify(value)}`);
  return namedNode(value);
}

/** Turns the name of a class or a property into its IRI. */
export type Expand = (name: string) => NamedNode;

export function expander(vocabulary: string, prefixes: Record<string, string>): Expand {
  iri(vocabulary);
  for (const [prefix, namespace] of Object.entries(prefixes)) {
    if (!/^[a-z][\w-]*$/i.test(prefix)) throw new TypeError(`Invalid prefix: ${prefix}`);
    iri(namespace);
  }
  return (name) => {
    const colon = name.indexOf(':');
    if (colon < 0) return iri(vocabulary + name);
    const prefix = name.slice(0, colon);
    return iri(Object.hasOwn(prefixes, prefix) ? prefixes[prefix] + name.slice(colon + 1) : name);
  };
}

export type Scalar = string | number | boolean;

export function toLiteral(value: Scalar, path: string): Literal {
  if (typeof value === 'boolean') return literal(String(value), namedNode(`${XSD}boolean`));
  if (typeof value === 'string') {
    if (/\p{Cs}/u.test(value)) throw new TypeError(`${path} has a lone surrogate`);
    return literal(value);
  }
  if (Object.is(value, -0)) return literal('-0', namedNode(`${XSD}double`));
  return literal(
    String(value),
    namedNode(XSD + (Number.isSafeInteger(value) ? 'integer' : 'double')),
  );
}

export function fromLexical(text: string, kind: string): Scalar {
  if (kind === 'string') return text;
  if (kind === 'boolean' && /^(true|false|1|0)$/.test(text)) return text === 'true' || text === '1';
  if (kind !== 'boolean' && text && Number.isFinite(Number(text))) return Number(text);
  throw new TypeError(`Expected a value of type ${kind}, got ${JSON.stringify(text)}`);
}

/** As ORDER BY: a missing value first, and text by code point, which `<` does not give. */
export function compare(a: Scalar | undefined, b: Scalar | undefined): number {
  if (a === undefined || b === undefined) return Number(a !== undefined) - Number(b !== undefined);
  if (typeof a !== 'string' || typeof b !== 'string') return Number(a) - Number(b);
  let index = 0;
  while (index < a.length && a[index] === b[index]) index++;
  return (a.codePointAt(index) ?? -1) - (b.codePointAt(index) ?? -1);
}
