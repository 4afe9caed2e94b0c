import type { StandardSchemaV1 } from '@standard-schema/spec';
import { headerOf } from '../../src/hosts/headers.js';
import {
  declaredEncoding,
  type Decode,
  decoderFor,
  isUtf8Json,
  jsonDecoderFor,
  markupOf,
  startsWithTag,
  unknownCharset,
} from '../../src/http/charset.js';
import { DECLARATION_BYTES } from '../../src/http/markup.js';
import { isJsonType, validate } from '../kit/index.js';
import type { Connection, Decoding } from './connection.js';

const GREATER_THAN = 62;

/** Whether a declaration of the encoding may still follow these first bytes. */
function mayYetDeclare(start: Uint8Array, contentType: string | null): boolean {
  const markup = start.length < DECLARATION_BYTES && markupOf(contentType);
  const isOpen = startsWithTag(start) || start.every((byte) => byte <= 32);
  return !!markup && isOpen && (markup === 'html' || !start.includes(GREATER_THAN));
}

/** Finds the encoding as `hawser`'s `.text()` does: by a byte-order mark, the caller, the charset or the markup. */
const decodingOf = (contentType: string | null, isJson: boolean, named?: string): Decoding => ({
  encodingOf: (start) => declaredEncoding(start, contentType, named),
  mayYetDeclare: (start) => mayYetDeclare(start, contentType),
  // JSON in UTF-16 has a NUL in its first two bytes.
  least: isJson && /utf-16/i.test(contentType ?? '') ? 2 : 1,
  isJson,
});

function lineError(
  connection: Connection,
  problem: string,
  line: Uint8Array,
  number: number,
  cause: unknown,
): Error {
  const text = decoderFor(connection.encoding)(line);
  const error = connection.parseError(`invalid ${problem} on line ${number}`, text, cause);
  return Object.assign(error, { line: number });
}

export async function* textLines(
  connection: Connection,
  { named, strict }: { named: string | undefined; strict: boolean | undefined },
): AsyncGenerator<string> {
  const contentType = headerOf(connection.response, 'content-type');
  const unknown = strict && !named && unknownCharset(contentType);
  if (unknown) throw connection.parseError(unknown, '');
  const isJson = !named && isJsonType(contentType);
  const utf8 = decoderFor('utf-8');
  let number = 0;
  for await (const batch of connection.batches({
    ...decodingOf(contentType, isJson, named),
    strict,
  })) {
    const decode = decoderFor(connection.encoding, strict);
    const mayBeMislabelled = isJson && connection.encoding !== 'utf-8';
    for (const line of batch) {
      number++;
      let text;
      try {
        text = mayBeMislabelled && isUtf8Json(line) ? utf8(line) : decode(line);
      } catch (cause) {
        throw lineError(connection, connection.encoding, line, number, cause);
      }
      yield text;
    }
  }
}

export async function* jsonLines(
  connection: Connection,
  schema?: StandardSchemaV1,
): AsyncGenerator<unknown> {
  const { request, response, call } = connection;
  const contentType = headerOf(response, 'content-type');
  let decode: Decode | undefined;
  let number = 0;
  for await (const batch of connection.batches(decodingOf(contentType, true))) {
    decode ??= jsonDecoderFor(connection.encoding);
    for (const line of batch) {
      number++;
      let text: string | undefined;
      let value: unknown;
      try {
        text = decode(line).trim();
        if (!text) continue;
        value = await call.settings.codec.parse(text);
      } catch (cause) {
        const problem = text === undefined ? connection.encoding : 'JSON';
        throw lineError(connection, problem, line, number, cause);
      }
      yield schema ? await validate(schema, value, request, `line ${number}`) : value;
    }
  }
}
