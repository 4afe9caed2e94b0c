import { check, TOKEN } from '../src/check.js';
import { toFullUrl } from '../src/host/redirects/links.js';
import {
  type Addon,
  type CallInfo,
  type Extensions,
  type HawserRequest,
  isHawserError,
} from '../src/index.js';
import { completeUrl, describeUrl, isUnresolved } from '../src/request/url.js';
import { headerOf } from '../src/response/response.js';
import { passesFailures } from './common/any-status.js';
import { observe } from './common/callbacks.js';
import { aBoolean, aFunction, aListOf, aString, checkOptions } from './common/options.js';
import { isAbort } from './kit/signals.js';

/** What is logged of a call, a retry or a hedge. */
export interface LogRecord {
  event: 'call' | 'retry' | 'hedge';
  method: string;
  origin: string;
  path: string;
  status?: number;
  /** The error's name. Its message is left out, as it may hold anything. */
  error?: string;
  code?: string;
  /** `false` on a call that failed before any of its requests can have reached a server. */
  wasSent?: false;
  /** How many attempts have been made. */
  attempts: number;
  /** Milliseconds since the call began. */
  duration: number;
  /** The wait before a retry or a hedge, in milliseconds. */
  delay?: number;
  headers?: Record<string, string>;
  responseHeaders?: Record<string, string>;
  query?: Record<string, string>;
  body?: string;
}

type Level = 'info' | 'warn' | 'error';

/** A level to log at. `'debug'` needs a logger that has it, and `'silent'` logs nothing. */
export type LogLevel = Level | 'debug' | 'silent';

/** `console`, or a logger like pino's, whose methods take a record and then a message. */
export type Logger = Record<Level, (record: LogRecord, message: string) => unknown>;

/** Options of `log()`. No header, query value or body is logged unless it is named here. */
export interface LogOptions<Context = unknown> {
  /**
   * Where the records go.
   * @default console
   */
  logger?: Logger | undefined;
  /** The request headers to log. */
  headers?: readonly string[] | undefined;
  /** The response headers to log. */
  responseHeaders?: readonly string[] | undefined;
  /** The query parameters to log. */
  query?: readonly string[] | undefined;
  /** Logs the start of a request's body, if that is text or JSON. */
  body?: boolean | undefined;
  /**
   * Gives fields of your own for each record. They do not replace Hawser's, and are not redacted.
   * @example fields: ({ context }) => ({ tenant: context.tenant })
   */
  fields?: ((request: HawserRequest<Context>) => object | undefined) | undefined;
  /**
   * Picks a record's level; `undefined` for the usual one.
   * @example level: ({ status }) => (status === 404 ? 'info' : undefined)
   */
  level?: ((record: LogRecord) => LogLevel | undefined) | undefined;
}

/** Each value is cut to this many characters. */
const MAX_LENGTH = 1000;

/** Spells out all that could start a line or steer a terminal. */
const toSafeText = (value: string): string =>
  value
    .slice(0, MAX_LENGTH)
    .replace(
      /[\p{Cc}\u2028\u2029]/gu,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );

function pick(
  names: readonly string[],
  valueOf: (name: string) => string | null | undefined,
): Record<string, string> {
  const entries = names.map((name) => [name, valueOf(name)] as const);
  return Object.fromEntries(
    entries.flatMap(([name, value]) =>
      typeof value === 'string' ? [[name, toSafeText(value)]] : [],
    ),
  );
}

function aLogger(value: unknown, name: string): void {
  const logger = Object(value) as Partial<Logger>;
  const hasLevels = [logger.info, logger.warn, logger.error].every(
    (method) => typeof method === 'function',
  );
  check(hasLevels, name, 'an object with info, warn and error');
}

/** Checked up front, because `Headers.get` throws for an invalid name, and then nothing would be logged. */
function aHeaderName(value: unknown, name: string): void {
  check(typeof value === 'string' && TOKEN.test(value), name, 'a header name');
}

interface Happening {
  event: LogRecord['event'];
  request: HawserRequest;
  response?: Response | undefined;
  failed: boolean;
  error?: unknown;
  delay?: number;
}

/** Middleware may have left a URL that does not parse. Any part of that may be secret. */
function urlOf({ url }: HawserRequest, { settings }: CallInfo): URL {
  try {
    completeUrl({ url, headers: {} }, settings.transport);
    return toFullUrl(url);
  } catch {
    return new URL('invalid://');
  }
}

function toRecord(
  { event, request, response, failed, error, delay }: Happening,
  call: CallInfo,
): LogRecord {
  const url = urlOf(request, call);
  const { protocol, host } = url;
  // A parsed URL would have the braces percent-encoded.
  const pathname =
    request.placeholders && host
      ? describeUrl(request).replace(/^[^/]*\/\/[^/]*/, '')
      : url.pathname;
  const record: LogRecord = {
    event,
    method: toSafeText(request.method),
    // `URL.origin` is "null" for every custom scheme.
    origin: isUnresolved(request.url) ? '' : `${protocol}//${host}`,
    // The path of a data URL is its content.
    path: protocol === 'data:' ? '' : toSafeText(pathname),
    attempts: Math.max(request.attempt + 1, call.attempts),
    duration: Math.round(performance.now() - call.startedAt),
  };
  if (response) record.status = response.status;
  if (failed) {
    const { name, code } = Object(error) as { name?: unknown; code?: unknown };
    record.error = typeof name === 'string' ? toSafeText(name) : 'Error';
    if (isHawserError(error) && typeof code === 'string') record.code = toSafeText(code);
    if (event === 'call' && isHawserError(error) && error.wasSent === false) record.wasSent = false;
  }
  if (delay !== undefined) record.delay = Math.round(delay);
  return record;
}

/**
 * The user's own fields. If `fields` throws, the record is still logged. Its text is made safe, as all other text is.
 */
function ownFields(fields: LogOptions['fields'], request: HawserRequest): object {
  let given: object | undefined;
  observe(() => (given = fields?.(request)), undefined);
  const entries = Object.entries<unknown>({ ...given });
  return Object.fromEntries(
    entries.map(([name, value]) => [name, typeof value === 'string' ? toSafeText(value) : value]),
  );
}

function toMessage({
  event,
  method,
  origin,
  path,
  status,
  error,
  code,
  wasSent,
  attempts,
  duration,
  delay,
}: LogRecord): string {
  if (event === 'hedge')
    return `${method} ${origin}${path} has had no answer for ${delay} ms, hedging`;
  const result = [status, error, code].filter((part) => part !== undefined).join(' ');
  const tries = `${attempts} attempt${attempts === 1 ? '' : 's'}`;
  const next = delay === undefined ? '' : `, retrying in ${delay} ms`;
  const unsent = wasSent === false ? ', never sent' : '';
  return `${method} ${origin}${path} ${result} (${tries}, ${duration} ms)${next}${unsent}`;
}

/**
 * Logs each call when it ends, and each retry and hedge.
 * @example api.addon(log({ logger: pino(), responseHeaders: ['x-request-id'] }))
 */
export function log<Context = unknown>(
  options: LogOptions<Context> = {},
): Addon<Extensions, Context> {
  const {
    logger = console,
    headers,
    responseHeaders,
    query,
    body,
    fields,
    level: levelOf,
  } = checkOptions('log', options as LogOptions, {
    fields: aFunction,
    level: aFunction,
    logger: aLogger,
    headers: aListOf(aHeaderName),
    responseHeaders: aListOf(aHeaderName),
    query: aListOf(aString),
    body: aBoolean,
  });

  function namedDetails({ request, response }: Happening, call: CallInfo): Partial<LogRecord> {
    const details: Partial<LogRecord> = {};
    if (headers) details.headers = pick(headers, (name) => request.headers[name.toLowerCase()]);
    if (responseHeaders)
      details.responseHeaders = pick(
        responseHeaders,
        (name) => response && headerOf(response, name),
      );
    if (query) {
      const values = new URLSearchParams(urlOf(request, call).search);
      details.query = pick(query, (name) => (values.has(name) ? values.getAll(name).join() : null));
    }
    // A form may be text by now, and is where passwords are sent.
    const isForm = /urlencoded/i.test(request.headers['content-type'] ?? '');
    if (body && !isForm && typeof request.body === 'string')
      details.body = toSafeText(request.body);
    return details;
  }

  function write(usual: Level, happening: Happening, call: CallInfo): void {
    observe(() => {
      const details = { ...ownFields(fields, happening.request), ...namedDetails(happening, call) };
      const record = { ...details, ...toRecord(happening, call) };
      const level = levelOf?.(record) ?? usual;
      if (level === 'silent') return;
      const methods = logger as Record<string, Logger[Level] | undefined>;
      check(
        typeof methods[level] === 'function',
        'The result of level',
        'a level that the logger has',
      );
      if (logger !== console) return methods[level](record, toMessage(record));
      // One argument, so that a "%" in a URL is not taken for a format.
      const suffix = Object.keys(details).length ? ` ${JSON.stringify(details)}` : '';
      return console[level](toMessage(record) + suffix);
    }, undefined);
  }

  return {
    name: 'log',
    onRetry: (state, call) =>
      write('warn', { ...state, event: 'retry', failed: !!state.error }, call),
    onHedge: (state, call) => write('info', { ...state, event: 'hedge', failed: false }, call),
    onOutcome(outcome, call) {
      const { failed, error, request, response } = outcome;
      const isRefused = !!request.context[passesFailures] && (response?.status ?? 0) >= 400;
      write(
        (failed ? !isAbort(error, request, call) : isRefused) ? 'error' : 'info',
        { ...outcome, event: 'call' },
        call,
      );
    },
  };
}
