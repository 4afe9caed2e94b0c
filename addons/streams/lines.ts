import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isJsonType } from '../../src/index.js';
import {
  type Decode,
  decoderFor,
  isPending,
  isUtf8Json,
  jsonDecoderFor,
  unknownCharset,
} from '../kit/core.js';
import { validate } from '../schema/validate.js';
import type { Connection, Decoding } from './connection.js';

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
  { named, strict }: Decoding,
): AsyncGenerator<string> {
  const contentType = connection.response.headers.get('content-type');
  const unknown = strict && !named && unknownCharset(contentType);
  if (unknown) throw connection.parseError(unknown, '');
  const isJson = !named && isJsonType(contentType);
  const utf8 = decoderFor('utf-8');
  let number = 0;
  for await (const batch of connection.batches({ contentType, named, strict, isJson })) {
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
  const contentType = response.headers.get('content-type');
  let decode: Decode | undefined;
  let number = 0;
  for await (const batch of connection.batches({ contentType, isJson: true })) {
    decode ??= jsonDecoderFor(connection.encoding);
    for (const line of batch) {
      number++;
      let text: string | undefined;
      let value: unknown;
      try {
        text = decode(line).trim();
        if (!text) continue;
        value = call.settings.codec.parse(text);
        // Checked first, as a turn for each line would slow the usual codec.
        if (isPending(value)) value = await value;
      } catch (cause) {
        const problem = text === undefined ? connection.encoding : 'JSON';
        throw lineError(connection, problem, line, number, cause);
      }
      yield schema ? await validate(schema, value, request, `line ${number}`) : value;
    }
  }
}
