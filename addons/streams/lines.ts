import type { StandardSchemaV1 } from '@standard-schema/spec';
import { type Decode, decoderFor, jsonDecoderFor } from '../kit/core.js';
import { validate } from '../schema/validate.js';
import type { Connection } from './connection.js';

export async function* textLines(connection: Connection): AsyncGenerator<string> {
  let decode: Decode | undefined;
  for await (const batch of connection.batches(connection.response.headers.get('content-type'))) {
    decode ??= decoderFor(connection.encoding);
    for (const line of batch) yield decode(line);
  }
}

export async function* jsonLines(
  connection: Connection,
  schema?: StandardSchemaV1,
): AsyncGenerator<unknown> {
  const { request, response, call } = connection;
  let decode: Decode | undefined;
  let number = 0;
  for await (const batch of connection.batches(response.headers.get('content-type'))) {
    decode ??= jsonDecoderFor(connection.encoding);
    for (const line of batch) {
      number++;
      let text: string | undefined;
      let value: unknown;
      try {
        text = decode(line).trim();
        if (!text) continue;
        value = call.settings.codec.parse(text);
      } catch (cause) {
        const problem = `invalid ${text === undefined ? connection.encoding : 'JSON'} on line ${number}`;
        const shown = decoderFor(connection.encoding)(line);
        throw Object.assign(connection.parseError(problem, shown, cause), { line: number });
      }
      yield schema ? await validate(schema, value, request, `line ${number}`) : value;
    }
  }
}
