import type { NamedNode, Variable } from 'n3';
import type { AskQuery, ConstructQuery, Pattern, SelectQuery, Triple } from 'sparqljs';
import { bgp, filter, group, operation, optional, triple, union } from './patterns.js';
import type { Field } from './schema.js';
import { type Expand, literal, own, rdf, toLiteral, variable } from './terms.js';

/** Which entities to find, and what to load of each. */
export interface Plan {
  expand: Expand;
  type: NamedNode;
  fields: Field[];
  /** Further conditions on `root`. */
  where: Pattern[];
  order: { field: Field; descending: boolean }[];
  limit?: number | undefined;
  offset?: number | undefined;
}

export const root = variable('id');
const query = { type: 'query', prefixes: {} } as const;

// A variable is named after its place in the schema, so that no two clash and none holds user text.
export const child = (parent: Variable, step: string | number) =>
  variable(`${parent.value}_${step}`);
export const column = (index: number) => variable(`column${index}`);

const notTrashed = (subject: Variable | NamedNode): Pattern =>
  filter('notexists', group(bgp(triple(subject, own.trashed, variable('trashed')))));

/** The conditions for `subject` to count: it is not in the trash, and has all that is required. */
function conditions(subject: Variable, fields: Field[], expand: Expand): Pattern[] {
  const required = fields.flatMap((field, index) => {
    if (!field.required) return [];
    const predicate = expand(field.name);
    const value = child(subject, `has${index}`);
    const present = bgp(triple(subject, predicate, value));
    const pattern = field.list
      ? [union([[present], [bgp(triple(subject, own.emptyList, predicate))]])]
      : [present, ...(field.fields ? conditions(value, field.fields, expand) : [])];
    return filter('exists', group(...pattern));
  });
  return [notTrashed(subject), ...required];
}

/** One row for each matching entity: its IRI, and the value of each of `columns`. */
export function selectQuery(plan: Plan, columns: Field[]): SelectQuery {
  const { expand, order, limit, offset } = plan;
  const all = [...columns, ...order.map(({ field }) => field).filter((f) => !columns.includes(f))];
  return {
    ...query,
    queryType: 'SELECT',
    variables: [
      root,
      ...all.map((_, index) => ({
        variable: column(index),
        expression: {
          type: 'aggregate' as const,
          aggregation: 'min',
          expression: child(column(index), 0),
        },
      })),
    ],
    where: [
      ...plan.where,
      bgp(triple(root, rdf.type, plan.type)),
      ...all.map(({ name }, index) =>
        optional(bgp(triple(root, expand(name), child(column(index), 0)))),
      ),
      ...conditions(root, plan.fields, expand),
    ],
    group: [{ expression: root }],
    // The IRI breaks ties, so that pages never overlap.
    order: [
      ...order.map(({ field, descending }) => ({
        expression: column(all.indexOf(field)),
        descending,
      })),
      { expression: root },
    ],
    limit,
    offset,
  };
}

/** The statements of the matching entities. The limit counts entities, as it is on a subquery. */
export function constructQuery(plan: Plan): ConstructQuery {
  const { expand, order } = plan;
  // The answer is one flat graph, so it also says which node matched at which place, and how to sort.
  const matches = (node: Variable) => triple(node, own.matches, literal(node.value));
  const template = [
    matches(root),
    ...order.map((_, index) => triple(root, own.sortKey(index), column(index))),
  ];
  const fetch = (...triples: Triple[]): Pattern => {
    template.push(...triples);
    return bgp(...triples);
  };

  // One branch for each property: side by side, two lists would multiply each other's rows.
  function describe(subject: Variable, fields: Field[]): Pattern[] {
    const branches = fields.map((field, index) => {
      const value = child(subject, index);
      const link = fetch(triple(subject, expand(field.name), value));
      if (!field.fields) return [link];
      template.push(matches(value));
      return [link, ...describe(value, field.fields), ...conditions(value, field.fields, expand)];
    });
    if (fields.some(({ list }) => list)) {
      const repeat = child(subject, 'repeat');
      branches.push(
        [fetch(triple(subject, own.emptyList, child(subject, 'empty')))],
        [
          fetch(
            triple(subject, own.repeats, repeat),
            triple(repeat, rdf.predicate, child(repeat, 'of')),
            triple(repeat, rdf.object, child(repeat, 'value')),
          ),
        ],
      );
    }
    return branches.length ? [optional(union(branches))] : [];
  }

  const roots = selectQuery(
    plan,
    order.map(({ field }) => field),
  );
  const where = [group(roots), ...describe(root, plan.fields)];
  return { ...query, queryType: 'CONSTRUCT', template, where };
}

export const existsQuery = (id: NamedNode): AskQuery => ({
  ...query,
  queryType: 'ASK',
  where: [bgp(triple(id, variable('p'), variable('o'))), notTrashed(id)],
});

export const classesQuery = (id: NamedNode): SelectQuery => ({
  ...query,
  queryType: 'SELECT',
  variables: [root],
  where: [bgp(triple(id, rdf.type, root))],
  order: [{ expression: root }],
});

export const hasId = (id: NamedNode): Pattern[] => [{ type: 'values', values: [{ '?id': id }] }];

export function hasLabel(predicate: NamedNode, text: string): Pattern[] {
  const label = variable('label');
  // Lower case alone would tell a final sigma from any other.
  const folded = [operation('str', label), toLiteral(text, 'The text')].map((side) =>
    operation('ucase', operation('lcase', side)),
  );
  return [bgp(triple(root, predicate, label)), filter('contains', ...folded)];
}

/** The record may be stored as a link or as text. */
export const hasAuthority = (predicate: NamedNode, record: NamedNode): Pattern[] => [
  union(
    [record, toLiteral(record.value, 'The IRI')].map((term) => [
      bgp(triple(root, predicate, term)),
    ]),
  ),
];
