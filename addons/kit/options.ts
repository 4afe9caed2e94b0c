import { check, checkFunction, checkNumber, checkObject } from '../../src/check.js';
import type { BaseClient, BaseCoreClient, Client } from '../../src/kernel/client-types.js';

/** Checks one option, and throws if it is wrong. */
export type Rule = (value: unknown, name: string) => unknown;

export const aFunction: Rule = checkFunction;
export const anObject: Rule = checkObject;

export const aBoolean: Rule = (value, name) => check(typeof value === 'boolean', name, 'a boolean');

export const aString: Rule = (value, name) => check(typeof value === 'string', name, 'a string');

export const oneOf =
  (...choices: string[]): Rule =>
  (value, name) =>
    check(choices.includes(value as string), name, `one of ${choices.join(', ')}`);

export const aNumber =
  (min?: number, max?: number): Rule =>
  (value, name) =>
    checkNumber(value, name, min, max);

/** A whole number, or `Infinity`. */
export const aCount =
  (min?: number): Rule =>
  (value, name) => {
    if (checkNumber(value, name, min) % 1) throw new RangeError(`${name} must be a whole number`);
  };

export const aListOf =
  (rule: Rule): Rule =>
  (value, name) => {
    check(Array.isArray(value), name, 'a list');
    for (const item of value) rule(item, `Each of ${name}`);
  };

/**
 * Checks a factory's options, and gives a copy without those that are `undefined`. A name that has
 * no rule is refused, so that a misspelt option is not ignored in silence.
 */
export function checkOptions<Options extends object>(
  factory: string,
  options: Options,
  rules: Record<keyof Options, Rule>,
): Options {
  const own = Object.entries(checkObject(options, `The options of ${factory}`));
  // Of a class instance, the methods and getters count too.
  const inherited = Object.keys(rules)
    .filter((name) => name in options && !Object.hasOwn(options, name) && !(name in {}))
    .map((name): [string, unknown] => {
      const value: unknown = Reflect.get(options, name);
      return [name, typeof value === 'function' ? value.bind(options) : value];
    });
  const given = [...own, ...inherited]
    .filter(([, value]) => value !== undefined)
    .map(([name, value]: [string, unknown]) => {
      const known = Object.keys(rules);
      check(known.includes(name), `The ${factory} option "${name}"`, `one of ${known.join(', ')}`);
      rules[name as keyof Options](value, `${factory} ${name}`);
      return [name, Array.isArray(value) ? [...(value as unknown[])] : value];
    });
  return Object.fromEntries(given) as Options;
}

/** A client of any entry, or a stricter view of one such as `openapi()` gives. */
export type AnyClient<Caught> =
  | BaseClient<Caught>
  | BaseCoreClient<Caught>
  | { readonly '~client': BaseClient<Caught> | BaseCoreClient<Caught> };

/** Checks an argument, and gives it as the ordinary client that it is at run time. */
export function toClient(client: AnyClient<unknown>, subject: string): Client {
  check(typeof (client as Partial<Client> | undefined)?.send === 'function', subject, 'a client');
  return client as Client;
}
