import { check, checkFunction, checkNumber, checkObject } from '../../src/check.js';
import { FULL } from '../../src/host/build.js';
import type { BaseClient, Client } from '../../src/index.js';
import { membersOf } from '../../src/members.js';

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
 * no rule is refused, so that a misspelt option is not ignored in silence. The small build leaves the rules to
 * the compiler, and refuses only what that lets through: a negative number, or `NaN`.
 */
export function checkOptions<Options extends object>(
  factory: string,
  options: Options,
  rules: Record<keyof Options, Rule>,
): Options {
  if (FULL) checkObject(options, `The options of ${factory}`);
  const checked = membersOf(options, true) as Record<string, unknown>;
  for (const [name, value] of Object.entries(checked)) {
    if (value === undefined) delete checked[name];
    else if (!FULL) {
      if (typeof value === 'number') checkNumber(value, name);
    } else if (Object.hasOwn(rules, name)) {
      rules[name as keyof Options](value, `${factory} ${name}`);
      if (Array.isArray(value)) checked[name] = [...(value as unknown[])];
    } else {
      // An instance of a class may have other methods of its own.
      check(
        !Object.hasOwn(options, name),
        `The ${factory} option "${name}"`,
        `one of ${Object.keys(rules).join(', ')}`,
      );
      delete checked[name];
    }
  }
  return checked as Options;
}

/** A client, or a stricter view of one such as `openapi()` gives. */
export type AnyClient<Caught> = BaseClient<Caught> | { readonly '~client': BaseClient<Caught> };

/** Checks an argument, and gives it as the ordinary client that it is at run time. */
export function toClient(client: AnyClient<unknown>, subject: string): Client {
  check(typeof (client as Partial<Client> | undefined)?.send === 'function', subject, 'a client');
  return client as Client;
}
