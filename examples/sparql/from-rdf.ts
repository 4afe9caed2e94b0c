import { type NamedNode, type Quad, Store, type Term, type Variable } from 'n3';
import { child, column, type Plan, root } from './queries.js';
import type { Row } from './protocol.js';
import { type Field, isScalar } from './schema.js';
import { compare, fromLexical, literal, own, rdf } from './terms.js';

/** The documents in the answer to `constructQuery(plan)`, in the plan's order. */
export function toDocuments(quads: Quad[], { expand, fields, order }: Plan): object[] {
  const graph = new Store(quads);
  const objects = (subject: Term, predicate: NamedNode) =>
    graph.getObjects(subject, predicate, null);

  function valuesOf(subject: Term, field: Field, place: Variable): Term[] {
    // The query stops where a cycle of nested objects does.
    if (field.kind === 'nested' && !field.fields) return [];
    const predicate = expand(field.name);
    const repeats = objects(subject, own.repeats)
      .filter((repeat) => graph.countQuads(repeat, rdf.predicate, predicate, null))
      .flatMap((repeat) => objects(repeat, rdf.object));
    const key = (term: Term) =>
      isScalar(field) ? fromLexical(term.value, field.kind) : term.value;
    return objects(subject, predicate)
      .filter(
        (term) => !field.fields || graph.countQuads(term, own.matches, literal(place.value), null),
      )
      .flatMap((term) => [term, ...repeats.filter((repeat) => repeat.equals(term))])
      .sort((a, b) => compare(key(a), key(b)));
  }

  function toObject(subject: Term, fields: Field[], place: Variable, hasId: boolean): object {
    const entries: [string, unknown][] = hasId ? [['@id', subject.value]] : [];
    for (const [index, field] of fields.entries()) {
      const terms = valuesOf(subject, field, child(place, index));
      const values = terms
        .slice(0, field.list ? field.take : 1)
        .map((term) =>
          isScalar(field)
            ? fromLexical(term.value, field.kind)
            : toObject(term, field.fields ?? [], child(place, index), field.kind === 'link'),
        );
      const isEmptyList =
        field.list &&
        (field.required || graph.countQuads(subject, own.emptyList, expand(field.name), null));
      if (terms.length || isEmptyList) entries.push([field.name, field.list ? values : values[0]]);
    }
    return Object.fromEntries(entries);
  }

  function byOrder(a: Term, b: Term): number {
    for (const [index, { field, descending }] of order.entries()) {
      const [left, right] = [a, b].map((subject) => {
        const [key] = objects(subject, own.sortKey(index));
        return key && fromLexical(key.value, field.kind);
      });
      const difference = compare(left, right);
      if (difference) return descending ? -difference : difference;
    }
    return compare(a.value, b.value);
  }

  return graph
    .getSubjects(own.matches, literal(root.value), null)
    .sort(byOrder)
    .map((subject) => toObject(subject, fields, root, true));
}

/** The records in the answer to `selectQuery(plan, columns)`. */
export const toRecords = (rows: Row[], columns: Field[]): object[] =>
  rows.map((row) =>
    Object.fromEntries([
      ['@id', row[root.value]?.value],
      ...columns.flatMap(({ name, kind }, index) => {
        const cell = row[column(index).value];
        return cell ? [[name, fromLexical(cell.value, kind)]] : [];
      }),
    ]),
  );
