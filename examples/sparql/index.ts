import type { Addon, CaughtBy, Client } from 'hawser';
import type { Pattern } from 'sparqljs';
import { toDocuments, toRecords } from './from-rdf.js';
import { protocol } from './protocol.js';
import {
  classesQuery,
  constructQuery,
  existsQuery,
  hasAuthority,
  hasId,
  hasLabel,
  type Plan,
  root,
  selectQuery,
} from './queries.js';
import { checkCount, type Entity, fieldNamed, isScalar } from './schema.js';
import {
  type AnySelection,
  applySelection,
  type Exact,
  type Link,
  type Rules,
  type Selected,
  type Selection,
} from './selection.js';
import { expander, iri, type Scalar } from './terms.js';
import { toRdf } from './to-rdf.js';
import { removeUpdate, restoreUpdate, saveUpdate, trashUpdate } from './updates.js';

export { type Entity, entity, type JsonSchema } from './schema.js';
export type { Link, Rules, Selected, Selection } from './selection.js';

export interface SparqlOptions {
  /** An absolute URL. If the client has a base, on its origin. */
  queryEndpoint: string | URL;
  updateEndpoint: string | URL;
  /** The namespace of names without a prefix. */
  vocabulary: string;
  prefixes?: Record<string, string>;
  /**
   * The property that `searchByLabel` looks in.
   * @default rdfs:label
   */
  label?: string;
  /**
   * The property that `findByAuthority` looks in.
   * @default owl:sameAs
   */
  authority?: string;
}

type Scalars<T> = { [K in keyof T as NonNullable<T[K]> extends Scalar ? K : never]: T[K] };

interface Page<Name extends PropertyKey> {
  /** The first key counts most. */
  orderBy?: { [K in Name]?: 'asc' | 'desc' };
  limit?: number;
  offset?: number;
}

export type LoadOptions<T> = Selection<T> & Rules;
export type FindOptions<T> = LoadOptions<T> & Page<Exclude<keyof Scalars<T>, '@id'>>;
type AnyOptions = AnySelection & Rules & Page<string>;

type Result<Self, Value> = Promise<Value | CaughtBy<Self>>;

export interface SparqlMethods {
  /** Replaces the entity and its nested objects. Of a linked entity, only the link is written. */
  save<T extends Link>(entity: Entity<T>, document: NoInfer<Selected<T>>): Result<this, undefined>;
  /** Gives `null` if the entity is missing, in the trash, or lacks a required property. */
  load<T, const S extends LoadOptions<T> = object>(
    entity: Entity<T>,
    id: string,
    options?: S & Exact<S, LoadOptions<T>>,
  ): Result<this, Selected<T, S> | null>;
  /** Deletes the entity, if it is of this class, and its nested objects. Links to it stay. */
  remove(entity: Entity, id: string): Result<this, undefined>;
  exists(id: string): Result<this, boolean>;
  /** The IRIs of the entity's classes. */
  classes(id: string): Result<this, string[]>;
  moveToTrash(id: string): Result<this, undefined>;
  restoreFromTrash(id: string): Result<this, undefined>;
  findByClass<T, const S extends FindOptions<T> = object>(
    entity: Entity<T>,
    options?: S & Exact<S, FindOptions<T>>,
  ): Result<this, Selected<T, S>[]>;
  /** Finds labels that contain the text, in any letter case. */
  searchByLabel<T, const S extends FindOptions<T> = object>(
    entity: Entity<T>,
    text: string,
    options?: S & Exact<S, FindOptions<T>>,
  ): Result<this, Selected<T, S>[]>;
  /** Finds entities by the IRI of their record in an authority file. */
  findByAuthority<T, const S extends FindOptions<T> = object>(
    entity: Entity<T>,
    record: string,
    options?: S & Exact<S, FindOptions<T>>,
  ): Result<this, Selected<T, S>[]>;
  /** As `findByClass`, but by a SELECT query, and so without lists and objects. */
  table<T, const S extends FindOptions<T> = object>(
    entity: Entity<T>,
    options?: S & Exact<S, FindOptions<T>>,
  ): Result<this, Scalars<Selected<T, S>>[]>;
}

/** Adds methods that keep JSON documents in an RDF store. */
export function sparql(options: SparqlOptions): Addon<{ methods: SparqlMethods }> {
  const prefixes = { ...options.prefixes };
  const expand = expander(options.vocabulary, prefixes);
  const label = expand(options.label ?? 'http://www.w3.org/2000/01/rdf-schema#label');
  const authority = expand(options.authority ?? 'http://www.w3.org/2002/07/owl#sameAs');
  const store = protocol(new URL(options.queryEndpoint), new URL(options.updateEndpoint), prefixes);

  function toPlan({ className, fields }: Entity, where: Pattern[], asked: AnyOptions = {}): Plan {
    const order = Object.entries(asked.orderBy ?? {}).map(([name, direction]) => {
      const field = fieldNamed(fields, name);
      if (field.list || !isScalar(field)) throw new TypeError(`Cannot order by ${name}`);
      if (direction !== 'asc' && direction !== 'desc')
        throw new TypeError(`orderBy.${name} must be 'asc' or 'desc'`);
      return { field, descending: direction === 'desc' };
    });
    return {
      expand,
      where,
      order,
      type: expand(className),
      fields: applySelection(fields, asked, asked),
      limit: checkCount(asked.limit, 'limit'),
      offset: checkCount(asked.offset, 'offset'),
    };
  }

  const find = (client: Client, plan: Plan) =>
    store.construct(client, constructQuery(plan), (quads) => typed(toDocuments(quads, plan)));

  return {
    name: 'sparql',
    methods: {
      save(entity, document: Partial<Link>) {
        const id = iri(document['@id']);
        return store.update(
          this,
          saveUpdate(id, entity.fields, toRdf(entity, id, document, expand)),
        );
      },
      load(entity: Entity, id: string, asked?: AnyOptions) {
        const plan = toPlan(entity, hasId(iri(id)), asked);
        return store.construct(this, constructQuery(plan), (quads) =>
          typed(toDocuments(quads, plan)[0] ?? null),
        );
      },
      remove(entity, id) {
        return store.update(this, removeUpdate(iri(id), expand(entity.className), entity.fields));
      },
      exists(id) {
        return store.ask(this, existsQuery(iri(id)));
      },
      classes(id) {
        return store.select(this, classesQuery(iri(id)), (rows) =>
          rows.flatMap((row) => row[root.value]?.value ?? []),
        );
      },
      moveToTrash(id) {
        return store.update(this, trashUpdate(iri(id)));
      },
      restoreFromTrash(id) {
        return store.update(this, restoreUpdate(iri(id)));
      },
      findByClass(entity: Entity, asked?: AnyOptions) {
        return find(this, toPlan(entity, [], asked));
      },
      searchByLabel(entity: Entity, text: string, asked?: AnyOptions) {
        return find(this, toPlan(entity, hasLabel(label, text), asked));
      },
      findByAuthority(entity: Entity, record: string, asked?: AnyOptions) {
        return find(this, toPlan(entity, hasAuthority(authority, iri(record)), asked));
      },
      table(entity: Entity, asked?: AnyOptions) {
        const plan = toPlan(entity, [], asked);
        const columns = plan.fields.filter((field) => isScalar(field) && !field.list);
        return store.select(this, selectQuery(plan, columns), (rows) =>
          typed(toRecords(rows, columns)),
        );
      },
    },
  };
}

/** The one cast: a result is built from the schema, and the caller vouches that its type agrees. */
const typed = (result: object | null) => result as never;
