import { type BlankNode, type NamedNode, type Quad, type Quad_Object, termToId } from 'n3';
import { type Entity, type Field, isRecord } from './schema.js';
import { blankNode, type Expand, iri, own, quad, rdf, toLiteral } from './terms.js';

/** A document's statements. Whatever would not load back is refused, by its path. */
export function toRdf(entity: Entity, id: NamedNode, document: object, expand: Expand): Quad[] {
  const quads = [quad(id, rdf.type, expand(entity.className))];

  function addObject(
    subject: NamedNode | BlankNode,
    object: object,
    fields: Field[],
    path: string,
  ): void {
    const values = new Map<string, unknown>(Object.entries(object));
    if (subject === id) values.delete('@id');
    const predicates = new Set<string>();
    for (const field of fields) {
      const at = `${path}.${field.name}`;
      const predicate = expand(field.name);
      if (predicates.has(predicate.value)) throw new TypeError(`${at} has another property's IRI`);
      predicates.add(predicate.value);

      const value = values.get(field.name);
      values.delete(field.name);
      if (value === undefined) {
        if (field.required) throw new TypeError(`${at} is required`);
      } else if (subject === id && predicate.equals(rdf.type)) {
        throw new TypeError(`${at} would be mixed up with the entity's class`);
      } else if (!field.list) {
        quads.push(quad(subject, predicate, toTerm(value, field, at)));
      } else if (Array.isArray(value)) {
        addList(
          subject,
          predicate,
          Array.from(value, (item, index) => toTerm(item, field, `${at}[${index}]`)),
        );
      } else {
        throw new TypeError(`${at} must be a list`);
      }
    }
    for (const [name, value] of values) {
      if (value !== undefined) throw new TypeError(`${path}.${name} is not in the schema`);
    }
  }

  // A graph is a set: without a note, an empty list and a repeated item would leave no trace.
  function addList(
    subject: NamedNode | BlankNode,
    predicate: NamedNode,
    items: Quad_Object[],
  ): void {
    if (!items.length) quads.push(quad(subject, own.emptyList, predicate));
    const seen = new Set<string>();
    for (const item of items) {
      if (seen.has(termToId(item))) {
        const repeat = blankNode();
        quads.push(
          quad(subject, own.repeats, repeat),
          quad(repeat, rdf.predicate, predicate),
          quad(repeat, rdf.object, item),
        );
      } else {
        seen.add(termToId(item));
        quads.push(quad(subject, predicate, item));
      }
    }
  }

  function toTerm(value: unknown, { kind, fields }: Field, path: string): Quad_Object {
    if (kind === 'link' && isRecord(value)) return iri(value['@id']);
    if (kind === 'nested' && isRecord(value)) {
      if (!fields) throw new RangeError(`${path} is nested below the schema's depth`);
      const node = blankNode();
      addObject(node, value, fields, path);
      return node;
    }
    if (typeof value === 'string' && kind === 'string') return toLiteral(value, path);
    if (typeof value === 'boolean' && kind === 'boolean') return toLiteral(value, path);
    if (typeof value === 'number' && Number.isFinite(value)) {
      if (kind === 'number' || (kind === 'integer' && value % 1 === 0))
        return toLiteral(value, path);
    }
    const type = kind === 'link' || kind === 'nested' ? 'object' : kind;
    throw new TypeError(`${path} must be of type ${type}`);
  }

  addObject(id, document, entity.fields, entity.className);
  return quads;
}
