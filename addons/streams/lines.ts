import type { StandardSchemaV1 } from '@standard-schema/spec';
import { validate } from '../schema/validate.js';
import type { Connection } from './connection.js';

const LATIN_1 = 'windows-1252';

type Decode = (line: Uint8Array) => string;

export function decoderFor(encoding: string, fatal = false): Decode {
  const decoder = new TextDecoder(encoding, { fatal, ignoreBOM: true });
  // Without `stream`, some Node releases decode windows-1252 as ISO-8859-1.
  const options = { stream: encoding === LATIN_1 };
  return (line) => decoder.decode(line, options);
}

/** By the rules of `.json()`: invalid bytes throw, and valid UTF-8 wins over a label of Latin-1. */
function jsonDecoderFor(encoding: string): Decode {
  const declared = decoderFor(encoding, true);
  if (encoding !== LATIN_1) return declared;
  const utf8 = decoderFor('utf-8', true);
  return (line) => {
    try {
      return utf8(line);
    } catch {
      return declared(line);
    }
  };
}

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
