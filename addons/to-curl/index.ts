import { check } from '../../src/check.js';
import type { HawserRequest } from '../../src/index.js';
import { isStream } from '../../src/request/body-kinds.js';
import { parseUrl } from '../../src/request/url.js';
import { toBinaryString, utf8 } from '../common/binary-string.js';
import { type Part, toParts } from '../common/body-parts.js';
import { aBoolean, checkOptions } from '../common/options.js';
import { REDACTED, redactUrl } from '../common/redact.js';
import { redactBody } from './redact-body.js';

/** Options of `toCurl()`. */
export interface ToCurlOptions {
  /**
   * Hides the values of the query, the placeholders, the headers and the body.
   * @default true
   */
  redact?: boolean | undefined;
}

/** These name a format, without which the command would mean something else. */
const FORMAT_HEADERS = ['accept', 'accept-encoding', 'content-type', 'content-encoding'];

/** A longer body goes through a pipe: Linux allows one argument 128 KiB. */
const MAX_ARGUMENT_LENGTH = 32 * 1024;

/** Inside single quotes nothing is special but the quote itself. */
const quote = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

/** A command that writes these bytes, given one to a character. */
const printf = (bytes: string): string =>
  `printf '${bytes.replace(/[^\w .,:;"{}[\]=&/]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`)}'`;

/**
 * Gives a command for a POSIX shell that repeats a request with curl.
 * @example api.anyError((error) => { console.error(toCurl(error.request)); throw error; })
 */
export function toCurl(request: HawserRequest, options: ToCurlOptions = {}): string {
  const { redact = true } = checkOptions('toCurl', options, { redact: aBoolean });
  check(
    typeof request?.url === 'string' && typeof request.method === 'string',
    'The argument of toCurl',
    'a request, such as error.request',
  );
  const { method, body } = request;
  const headers = { ...request.headers };
  const { pipe, data } = body == null ? { pipe: '', data: [] } : sendBody(body, headers, redact);

  const words = ['curl', '--globoff'];
  if (method === 'HEAD') words.push('--head');
  else if (method !== 'GET' || body != null) words.push('--request', quote(method));
  if (headers['accept-encoding']) words.push('--compressed');
  // `fetch` sends this and curl does not; some servers answer 411 without it.
  if (body == null && /^(POST|PUT|PATCH)$/.test(method))
    words.push('--header', quote('content-length: 0'));
  for (const [name, given] of Object.entries(headers)) {
    // curl counts for itself, and an `auth` function that never ran is no value.
    if (name === 'content-length' || typeof given === 'function') continue;
    const value = redact && !FORMAT_HEADERS.includes(name) ? REDACTED : given;
    // To curl, "name:" removes a header and "name;" sends it empty.
    const line = String(value).trim() ? `${name}: ${value}` : `${name};`;
    words.push('--header', /[^ -~]/.test(line) ? `"$(${printf(line)})"` : quote(line));
  }
  const { href } = parseUrl(request.url);
  const url = redact ? redactUrl({ url: href, placeholders: request.placeholders }) : href;
  return pipe + [...words, ...data, '--url', quote(url)].join(' ');
}

/** The arguments that send a body, and the pipe that feeds them if one is needed. */
function sendBody(
  body: NonNullable<HawserRequest['body']>,
  headers: Record<string, string>,
  redact: boolean,
): { pipe: string; data: string[] } {
  const isReadable = typeof body !== 'function' && !isStream(body);
  const { parts, type } = isReadable
    ? toParts(redact ? redactBody(body, headers['content-type']) : body)
    : { parts: [new Blob()], type: '' };
  if (type) headers['content-type'] ??= type;
  // Otherwise curl would call the body a form.
  const untyped = headers['content-type'] ? [] : ['--header', quote('content-type:')];

  const [only] = parts;
  if (
    parts.length === 1 &&
    typeof only === 'string' &&
    only.length <= MAX_ARGUMENT_LENGTH &&
    !/\p{Cc}/u.test(only)
  ) {
    // Unlike --data, this does not read a file when the text starts with "@".
    return { pipe: '', data: [...untyped, '--data-raw', quote(only)] };
  }
  // Blobs and streams cannot be read here. Their names are ours: a user's could point at any file.
  const files: string[] = [];
  const write = (part: Part): string => {
    if (typeof part === 'string') return printf(toBinaryString(utf8(part)));
    if (!('size' in part)) return printf(toBinaryString(part));
    const file = `body-${files.length + 1}`;
    files.push(file);
    return `cat ${file}`;
  };
  const writers = parts.map(write).join('; ');
  const guards = files.map((file) => `test -r ${file} && `).join('');
  return { pipe: `${guards}{ ${writers}; } | `, data: [...untyped, '--data-binary', '@-'] };
}
