/** The keywords that are read. Others may be present, and are not checked. */
export interface JsonSchema {
  $ref?: string;
  type?: string | readonly string[];
  properties?: Readonly<Record<string, JsonSchema>>;
  required?: readonly string[];
  items?: JsonSchema;
  [keyword: string]: unknown;
}

const SCALARS = ['string', 'number', 'integer', 'boolean'] as const;

/** A property with its `$ref`s resolved. A `link` has an `@id` of its own; a `nested` object has none. */
export interface Field {
  name: string;
  kind: (typeof SCALARS)[number] | 'nested' | 'link';
  required: boolean;
  list: boolean;
  /** An object's properties. Absent where it is not followed. */
  fields?: Field[] | undefined;
  take?: number | undefined;
}

export interface Entity<Document = unknown> {
  className: string;
  fields: Field[];
  /** For the types alone. */
  '~document'?: Document;
}

/**
 * Describes a class of documents.
 * @param depth The level of nesting below which a cycle of `$ref`s is no longer followed.
 */
export function entity<Document extends { '@id': string }>(
  className: string,
  root: JsonSchema,
  { depth = 4 } = {},
): Entity<Document> {
  checkCount(depth, 'depth');
  const checked = new Set<JsonSchema>();

  function fieldsOf(schema: JsonSchema, ancestors: JsonSchema[]): Field[] {
    return Object.entries(schema.properties ?? {}).flatMap(([name, property]): Field | [] => {
      const outer = resolve(property, root);
      if (name === '@id') return [];
      if (name.startsWith('@')) throw new TypeError(`Only @id may start with @, not ${name}`);
      const list = outer.type === 'array';
      const value = list ? resolve(outer.items ?? {}, root) : outer;
      const field = { name, list, required: schema.required?.includes(name) ?? false };
      const scalar = SCALARS.find((type) => type === value.type);
      if (scalar) return { ...field, kind: scalar };
      if (!value.properties) {
        throw new TypeError(
          `${name} must be a scalar, an object with properties, or a list of one`,
        );
      }
      const path = [...ancestors, schema];
      const stops = path.includes(value) && path.length > depth;
      const kind = '@id' in value.properties ? 'link' : 'nested';
      if (stops) return { ...field, kind };
      // Classes that link to each other have too many paths to spell out. So each schema is
      // checked once, and a further path to it is built when it is followed.
      let fields: Field[] | undefined;
      if (!checked.has(value)) {
        checked.add(value);
        fields = fieldsOf(value, path);
      }
      return {
        ...field,
        kind,
        get fields() {
          return (fields ??= fieldsOf(value, path));
        },
      };
    });
  }

  return { className, fields: fieldsOf(resolve(root, root), []) };
}

function resolve(schema: JsonSchema, root: JsonSchema, seen: string[] = []): JsonSchema {
  const { $ref } = schema;
  if ($ref === undefined) return schema;
  const [start, ...steps] = $ref.split('/');
  let target: unknown = start === '#' && !seen.includes($ref) ? root : undefined;
  for (const step of steps) {
    try {
      // RFC 6901, sections 4 and 6.
      const key = decodeURIComponent(step).replaceAll('~1', '/').replaceAll('~0', '~');
      target = Object.getOwnPropertyDescriptor(target ?? {}, key)?.value;
    } catch {
      target = undefined; // A stray %.
    }
  }
  if (!isRecord(target)) throw new TypeError(`The $ref ${$ref} does not resolve`);
  return resolve(target, root, [...seen, $ref]);
}

export const isScalar = ({ kind }: Field): boolean => kind !== 'nested' && kind !== 'link';

/** A plain object, from any realm. */
export const isRecord = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]';

export function fieldNamed(fields: Field[], name: string): Field {
  const field = fields.find((candidate) => candidate.name === name);
  if (!field) throw new TypeError(`The schema has no property ${name}`);
  return field;
}

export function checkCount(value: number | undefined, name: string): number | undefined {
  if (value === undefined || (Number.isSafeInteger(value) && value >= 0)) return value;
  throw new RangeError(`${name} must be a whole number, 0 or more`);
}
