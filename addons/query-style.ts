import { check } from '../src/check.js';
import type { Addon, Field } from '../src/index.js';
import { percentEncode } from '../src/request/url.js';
import { aBoolean, anObject, checkOptions, oneOf } from './common/options.js';

/** How lists and objects are written. `style` and `explode` are OpenAPI's way to say the same. */
export interface Style {
  /**
   * `a=1&a=2`, `a[]=1&a[]=2` (Rails), `a[0]=1&a[1]=2` (PHP, Strapi), `a=1,2`, `a=1%202` or `a=1|2`.
   * @default 'repeat'
   */
  arrays?: 'repeat' | 'brackets' | 'indices' | 'comma' | 'space' | 'pipe' | undefined;
  /**
   * `a[b]=1`, `a.b=1`, `b=1`, or with a separator as in `a=b,1`.
   * @default 'brackets'
   */
  objects?: 'brackets' | 'dots' | 'flat' | 'comma' | 'space' | 'pipe' | undefined;
  style?: 'form' | 'spaceDelimited' | 'pipeDelimited' | 'deepObject' | undefined;
  /**
   * Whether each item gets a field of its own, as in OpenAPI.
   * @default true for `form`, else false
   */
  explode?: boolean | undefined;
}

/** Options of `queryStyle()`. */
export interface QueryStyleOptions extends Style {
  /** Another style for some fields, by their outermost name. */
  fields?: Record<string, Style> | undefined;
}

type Rules = { [Name in 'arrays' | 'objects']: NonNullable<Style[Name]> | 'percent-encoded pipe' };
type Path = NonNullable<Field['path']>;

/** Each separator as it is written in a query. OpenAPI 3.1.1 demands that a vertical bar be escaped. */
const SEPARATORS: Record<string, string | undefined> = {
  comma: ',',
  space: '%20',
  pipe: '|',
  'percent-encoded pipe': '%7C',
};
const DELIMITERS = {
  form: 'comma',
  spaceDelimited: 'space',
  pipeDelimited: 'percent-encoded pipe',
} as const;

const styleRules = () => ({
  arrays: oneOf('repeat', 'brackets', 'indices', 'comma', 'space', 'pipe'),
  objects: oneOf('brackets', 'dots', 'flat', 'comma', 'space', 'pipe'),
  style: oneOf('form', 'spaceDelimited', 'pipeDelimited', 'deepObject'),
  explode: aBoolean,
});

/** The "Style Examples" of the OpenAPI specification. */
function fromOpenApi({ style = 'form', explode = style === 'form' }: Style): Rules {
  if (style === 'deepObject') return { arrays: 'indices', objects: 'brackets' };
  return explode
    ? { arrays: 'repeat', objects: 'flat' }
    : { arrays: DELIMITERS[style], objects: DELIMITERS[style] };
}

function toRules(given: Style, inherited: Rules): Rules {
  const base = (given.style ?? given.explode) === undefined ? inherited : fromOpenApi(given);
  return { arrays: given.arrays ?? base.arrays, objects: given.objects ?? base.objects };
}

/**
 * Sets how queries and forms write lists and objects, wherever in the chain it is added.
 * @example api.addon(queryStyle({ arrays: 'brackets' })).query({ tag: ['a', 'b'] })
 */
export function queryStyle(options: QueryStyleOptions = {}): Addon {
  const { fields = {}, ...style } = checkOptions('queryStyle', options, {
    ...styleRules(),
    fields: anObject,
  });
  const usual = toRules(style, { arrays: 'repeat', objects: 'brackets' });
  const own = new Map<unknown, Rules>(
    Object.entries(fields).map(([name, given]) => [
      name,
      toRules(checkOptions(`queryStyle ${name}`, given, styleRules()), usual),
    ]),
  );
  return {
    name: 'queryStyle',
    fieldStyle: (given, isMultipart = false) =>
      withoutReplaced(regroup(given, (path) => own.get(path[0]) ?? usual)).flatMap((group) =>
        toFields(group, isMultipart),
      ),
  };
}

/** The values that go under one name: joined if there is a separator. */
interface Group {
  name: string;
  values: unknown[];
  separator?: string | undefined;
  /** Set for a field that no style changes. */
  kept?: Field;
  step?: Field['step'];
}

function regroup(fields: readonly Field[], rulesFor: (path: Path) => Rules): Group[] {
  const groups: Group[] = [];
  for (const field of fields) {
    const { path = [], value, step } = field;
    if (path.length < 2) {
      groups.push({ name: field.name, values: [], kept: field, step });
      continue;
    }
    const { name, values, separator } = place(field.name, path, value, rulesFor(path));
    const last = groups.at(-1);
    if (separator && last?.separator === separator && last.name === name)
      last.values.push(...values);
    else groups.push({ name, values, separator, step });
  }
  return groups;
}

/** A style can give a field the name of an earlier one, as `{ page: { size } }` does when it is flat. */
function withoutReplaced(groups: Group[]): Group[] {
  const sent = groups.filter(({ kept }) => !kept || (kept.text ?? kept.value) !== undefined);
  const latest = new Map(sent.map(({ name, step }) => [name, step]));
  return sent.filter(({ name, step }) => latest.get(name) === step);
}

/** @param plainName The name without a style. It has no last index if its list holds nothing but leaves. */
function place(plainName: string, path: Path, value: unknown, rules: Rules): Group {
  const [first, key] = path;
  const between = typeof key === 'string' ? SEPARATORS[rules.objects] : undefined;
  if (between) {
    check(path.length === 2, `"${first}"`, `flat to be written with a ${rules.objects}`);
    return { name: `${first}`, values: [key, value], separator: between };
  }
  const parent = path.slice(0, -1);
  const isInPlainList =
    typeof path.at(-1) === 'number' &&
    plainName === nameOf(parent, { arrays: 'indices', objects: 'brackets' });
  if (isInPlainList && plainName.endsWith('[]'))
    return { name: nameOf(parent, rules), values: [value] };
  // Only an index can tell the objects of a list apart, so the styles without one are for lists of leaves.
  const dropsIndex = isInPlainList && rules.arrays !== 'indices' && rules.arrays !== 'brackets';
  if (!dropsIndex) return { name: nameOf(path, rules), values: [value] };
  return { name: nameOf(parent, rules), values: [value], separator: SEPARATORS[rules.arrays] };
}

function nameOf(path: Path, { arrays, objects }: Rules): string {
  const [first, ...steps] =
    objects === 'flat' && typeof path[1] === 'string' ? path.slice(1) : path;
  const write = (step: string | number): string => {
    if (typeof step === 'number') return arrays === 'brackets' ? '[]' : `[${step}]`;
    return objects === 'dots' ? `.${step}` : `[${step}]`;
  };
  return `${first}${steps.map(write).join('')}`;
}

function toFields({ name, values, separator, kept }: Group, isMultipart: boolean): Field[] {
  if (kept) return [kept];
  // Files cannot be joined.
  if (!values.every((value) => typeof value === 'string'))
    return values.map((value) => ({ name, value }));
  const plain = separator && decodeURIComponent(separator);
  // An escaped separator looks like that character in a value, and a multipart form escapes nothing.
  const isAmbiguous =
    plain && (isMultipart || plain !== separator) && values.some((value) => value.includes(plain));
  check(!isAmbiguous, `Each value of "${name}"`, `without "${plain}", which separates them`);
  const text = values.map(percentEncode).join(separator);
  return [{ name, value: values.join(plain), text: `${percentEncode(name)}=${text}` }];
}
