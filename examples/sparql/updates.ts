import type { NamedNode } from 'n3';
import type { Pattern, Triple, Update, UpdateOperation } from 'sparqljs';
import { bgp, filter, group, triple, union } from './patterns.js';
import type { Field } from './schema.js';
import { own, rdf, toLiteral, variable } from './terms.js';

const update = (...updates: UpdateOperation[]): Update => ({
  type: 'update',
  prefixes: {},
  updates,
});

const nesting = (fields: Field[] = []): number =>
  Math.max(0, ...fields.map((field) => (field.kind === 'nested' ? 1 + nesting(field.fields) : 0)));

/**
 * Deletes an entity's statements and those of the blank nodes under it. A property path would run on
 * through other entities, so each level is spelt out and must be blank. Other writers may share a
 * blank node between entities: such a one stays.
 */
function erase(id: NamedNode, fields: Field[], ...conditions: Pattern[]): UpdateOperation {
  const node = (level: number) => (level ? variable(`node${level}`) : id);
  const owner = variable('owner');
  // The entity, its nested objects, and the records of repeats in the deepest of them.
  const chain = Array.from({ length: nesting(fields) + 2 }, (_, level) =>
    triple(node(level), variable(`p${level}`), node(level + 1)),
  );
  const branches = chain.map((_, level) => [
    bgp(...chain.slice(0, level + 1)),
    ...chain
      .slice(0, level)
      .flatMap((_, above) => [
        filter('isblank', node(above + 1)),
        filter(
          'notexists',
          group(
            bgp(triple(owner, variable('owns'), node(above + 1))),
            filter('!=', owner, node(above)),
          ),
        ),
      ]),
  ]);
  return {
    updateType: 'insertdelete',
    delete: [bgp(...chain)],
    insert: [],
    where: [...conditions, union(branches)],
  };
}

export const saveUpdate = (id: NamedNode, fields: Field[], triples: Triple[]): Update =>
  update(erase(id, fields), { updateType: 'insert', insert: [bgp(...triples)] });

export const removeUpdate = (id: NamedNode, type: NamedNode, fields: Field[]): Update =>
  update(erase(id, fields, bgp(triple(id, rdf.type, type))));

const trashMark = (id: NamedNode) => [bgp(triple(id, own.trashed, toLiteral(true, 'The mark')))];

export const trashUpdate = (id: NamedNode): Update =>
  update({
    updateType: 'insertdelete',
    delete: [],
    insert: trashMark(id),
    where: [bgp(triple(id, variable('p'), variable('o')))],
  });

export const restoreUpdate = (id: NamedNode): Update =>
  update({ updateType: 'delete', delete: trashMark(id) });
