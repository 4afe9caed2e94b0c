import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isJsonType } from '../../src/response/media-type.js';
import { headerOf } from '../../src/response/response.js';
import { decode, encodingOf, hasUnknownCharset, utf8Json } from '../../src/response/text.js';
import type { Connection, Decoding } from '../common/streams/connection.js';
import { validate } from '../kit/schemas.js';

/** Finds the encoding as `.text()` does: by a byte-order mark, the caller or the charset. */
const decodingOf = (contentType: string | null, isJson: boolean, named?: string): Decoding => ({
  encodingOf: (start) => encodingOf(start, contentType, named),
  // JSON in UTF-16 has a NUL in its first two bytes.
  least: isJson && /utf-16/i.test(contentType ?? '') ? 2 : 1,
  isJson,
});

function lineError(
  connection: Connection,
  problem: string,
  line: Uint8Array,
  number: number,
  cause?: unknown,
): Error {
  const text = decode(line, connection.encoding, { ignoreBOM: true })!;
  return Object.assign(connection.parseError(problem, text, cause), { line: number });
}

/** One line as text. JSON that is valid UTF-8 is that, whatever its label. */
function textOf(
  connection: Connection,
  line: Uint8Array,
  number: number,
  isJson: boolean,
  isStrict: boolean,
): string {
  const { encoding } = connection;
  const json = isJson && encoding !== 'utf-8' ? utf8Json(line) : undefined;
  const text = json ?? decode(line, encoding, { fatal: isStrict, ignoreBOM: true });
  if (text !== undefined) return text;
  throw lineError(
    connection,
    `invalid ${encoding} on line ${number}; name its encoding with .lines({ encoding })`,
    line,
    number,
  );
}

export async function* textLines(
  connection: Connection,
  { named, strict }: { named: string | undefined; strict: boolean | undefined },
): AsyncGenerator<string> {
  const contentType = headerOf(connection.response, 'content-type');
  if (strict && !named && hasUnknownCharset(contentType))
    throw connection.parseError('text in an unknown charset', '');
  const isJson = !named && isJsonType(contentType);
  const isStrict = strict !== false;
  let number = 0;
  for await (const batch of connection.batches({
    ...decodingOf(contentType, isJson, named),
    strict: isStrict,
  }))
    for (const line of batch) yield textOf(connection, line, ++number, isJson, isStrict);
}

export async function* jsonLines(
  connection: Connection,
  schema?: StandardSchemaV1,
): AsyncGenerator<unknown> {
  const { request, response, call } = connection;
  const contentType = headerOf(response, 'content-type');
  let number = 0;
  for await (const batch of connection.batches({
    ...decodingOf(contentType, true),
    strict: true,
  })) {
    for (const line of batch) {
      const text = textOf(connection, line, ++number, true, true).trim();
      if (!text) continue;
      let value: unknown;
      try {
        value = await call.settings.codec.parse(text);
      } catch (cause) {
        throw lineError(connection, `invalid JSON on line ${number}`, line, number, cause);
      }
      yield schema ? await validate(schema, value, request, `line ${number}`) : value;
    }
  }
}
