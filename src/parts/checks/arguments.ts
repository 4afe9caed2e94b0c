import { check, checkFunction, checkNumber, checkObject, MAX_DELAY, TOKEN } from '../../check.js';
import { ABSOLUTE, parseUrl } from '../../http/url.js';
import type { Addon } from '../../kernel/addon.js';
import type { Codec } from '../../kernel/content.js';
import { type Stage, STAGES } from '../../kernel/dispatch.js';
import { checkHeaders } from './headers.js';

/** Whether a value is a string or a `URL` of any realm. An object that merely has an `href` is not. */
const isUrl = (value: unknown): boolean =>
  typeof value === 'string' || String(value) === (value as URL | undefined)?.href;

const checkUrl = (url: unknown): void => check(isUrl(url), 'The URL', 'a string or a URL');

export function checkBase(url: unknown): void {
  checkUrl(url);
  const text = String(url).trim();
  if (ABSOLUTE.test(text)) parseUrl(text);
}

function checkPath(url: unknown, params: unknown): void {
  checkUrl(url);
  check(
    !params || typeof params === 'object',
    'The second argument of .url()',
    'values for {name}',
  );
  const path = String(url);
  // RFC 6570 also has `{a,b}` and `{a:3}`.
  const listed =
    path
      .match(/\{\.?\w+[,:][\w,:*]+\}/g)
      ?.join()
      .split(/\W/) ?? [];
  for (const name of Object.keys(params ?? {})) {
    const style = [`/:${name}`, `=:${name}`, `<${name}>`, `[${name}]`, `/$${name}`].find((form) =>
      `/${path}/`
        .split(form)
        .slice(1)
        .some((rest) => !/^\w/.test(rest)),
    );
    if (
      (style && !path.includes(`{${name}}`) && !path.includes(`{+${name}}`)) ||
      path.includes(`{{${name}}}`) ||
      (listed.includes(name) && !path.includes(`{${name}}`))
    )
      throw new TypeError(`The placeholder for "${name}" must be written as {${name}}`);
  }
}

export function checkAddon(addon: Addon): void {
  const { middleware = {} } = checkObject(addon, 'An addon (call its factory)');
  for (const [stage, handler] of Object.entries(middleware)) {
    check(STAGES.includes(stage as Stage), 'The stage', `one of ${STAGES.join(', ')}`);
    checkFunction(handler, 'Middleware');
  }
}

const isCatchable = (key: unknown): boolean =>
  typeof key === 'string' ? /\D/.test(key) : Number.isInteger(key);

export function checkCatcher(keys: unknown, handler: unknown): void {
  check([keys].flat().every(isCatchable), 'What to catch', 'a status number or an error name');
  checkFunction(handler, 'The handler');
}

/** Checks a method's arguments. If it returns a value, that replaces the first argument. */
export type Rule = (first: never, second: never) => unknown;

export const BUILDER_RULES: Record<string, Rule> = {
  base: checkBase,
  url: checkPath,
  headers: (values?: object) => checkHeaders(values ?? {}),
  timeout: (ms: unknown) => ms !== false && checkNumber(ms, 'timeout', 1, MAX_DELAY),
  signal: (signal?: AbortSignal) =>
    check(signal == null || typeof signal.aborted === 'boolean', 'signal', 'an AbortSignal'),
  maxBytes: (limit: unknown) => checkNumber(limit, 'maxBytes'),
  acceptStatus: (predicate: unknown) => checkFunction(predicate, 'acceptStatus'),
  codec(codec?: Partial<Codec>) {
    check(codec?.parse ?? codec?.stringify, 'codec', '{ parse, stringify }');
    for (const name of ['parse', 'stringify'] as const)
      checkFunction(codec?.[name] ?? String, name);
  },
  options(init: Record<string, unknown> = {}) {
    const options = { ...checkObject(init, 'options') };
    for (const key of ['method', 'headers', 'body', 'signal']) {
      check(options[key] === undefined, key, 'set by its own method, not by .options()');
    }
  },
  context: (values: unknown) => checkObject(values, 'context'),
  transport: (transport: unknown) => checkFunction(transport, 'transport'),
  without: (name: unknown) => check(typeof name === 'string', "The addon's name", 'a string'),
  catcher: checkCatcher,
};

type VerbRule = (first: unknown, second: unknown, verb: string) => void;

const pathAlone: VerbRule = (path = '', second, verb) => {
  checkUrl(path);
  if (second && typeof second === 'object')
    throw new TypeError(`.${verb}() takes a path alone; use .url('/{id}', values) or .query()`);
};

const bodyFirst: VerbRule = (_body, path = '', verb) => {
  if (!isUrl(path)) throw new TypeError(`The arguments must be in the order .${verb}(body, path)`);
};

export const VERB_RULES: Record<string, VerbRule> = {
  get: pathAlone,
  head: pathAlone,
  delete: pathAlone,
  post: bodyFirst,
  put: bodyFirst,
  patch: bodyFirst,
  send: (method = 'GET') =>
    check(typeof method === 'string' && TOKEN.test(method), 'The method', 'a word such as GET'),
};
