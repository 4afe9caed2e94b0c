import type { Client, Content } from 'hawser';
import type { RetryContext } from 'hawser/addons';
import { Parser, type Quad } from 'n3';
import sparqljs, {
  type AskQuery,
  type ConstructQuery,
  type SelectQuery,
  type SparqlQuery,
  type Update,
} from 'sparqljs';
import { isRecord } from './schema.js';

export type Row = Record<string, { value: string } | undefined>;

const RESULTS = 'application/sparql-results+json';

export function stringify(tree: SparqlQuery, prefixes: Record<string, string> = {}): string {
  // sparqljs puts namespaces into a regular expression without escaping an IPv6 host's bracket.
  const usable = Object.entries(prefixes).filter(([, namespace]) => !namespace.includes('['));
  // It also indents after U+2028 and U+2029, inside literals too.
  const text = new sparqljs.Generator({ indent: '' }).stringify({
    ...tree,
    prefixes: Object.fromEntries(usable),
  });
  // A store may expand \u before it parses (SPARQL 1.1, section 19.2), even after an escaped
  // backslash. With the letter itself escaped, every store reads the same text.
  return text.replaceAll('\\u', '\\\\u0075').replaceAll('\\U', '\\\\u0055');
}

/**
 * The SPARQL 1.1 protocol. Each operation is one call on the given client, and makes its result inside
 * the reader, so that a catcher's value reaches the caller untouched.
 */
export function protocol(
  queryEndpoint: URL,
  updateEndpoint: URL,
  prefixes: Record<string, string>,
) {
  function post(client: Client, tree: SparqlQuery) {
    const isQuery = tree.type === 'query';
    return client
      .context({ idempotent: isQuery } satisfies RetryContext)
      .content(`application/sparql-${tree.type}`)
      .post(stringify(tree, prefixes), isQuery ? queryEndpoint : updateEndpoint);
  }

  function query<Result>(
    client: Client,
    tree: SparqlQuery,
    accept: string,
    parse: (content: Content) => Result,
  ) {
    return post(client.accept(accept), tree).read((content) => {
      try {
        return parse(content);
      } catch (cause) {
        throw content.parseError('an answer that does not fit the query', cause);
      }
    });
  }

  return {
    // A redirect may turn the POST into a GET, whose 200 would pass for a write.
    update: (client: Client, tree: Update) =>
      post(client.options({ redirect: 'error' }), tree).read(() => undefined),

    construct: <Result>(client: Client, tree: ConstructQuery, convert: (quads: Quad[]) => Result) =>
      query(client, tree, 'application/n-triples, text/turtle;q=0.9', (content) =>
        convert(new Parser({ format: 'text/turtle' }).parse(content.text())),
      ),

    select: <Result>(client: Client, tree: SelectQuery, convert: (rows: Row[]) => Result) =>
      query(client, tree, RESULTS, (content) => {
        const answer = content.json();
        const rows = isRecord(answer) && isRecord(answer.results) && answer.results.bindings;
        if (!Array.isArray(rows)) throw new TypeError('Expected results.bindings');
        return convert(rows);
      }),

    ask: (client: Client, tree: AskQuery) =>
      query(client, tree, RESULTS, (content) => {
        const answer = content.json();
        if (isRecord(answer) && typeof answer.boolean === 'boolean') return answer.boolean;
        throw new TypeError('Expected a boolean');
      }),
  };
}
