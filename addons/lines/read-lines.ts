import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isJsonType } from '../../src/response/media-type.js';
import { headerOf } from '../../src/response/response.js';
import { decode, encodingOf, hasUnknownCharset, utf8Json } from '../../src/response/text.js';
import type { Connection } from '../common/streams/connection.js';
import { type Decoding, openText } from '../common/streams/encodings.js';
import { refuseError, type UntilOption } from '../common/streams/json.js';
import { lineSplitter } from '../common/streams/line-splitter.js';
import { validate } from '../kit/schemas.js';

/** Finds the encoding as `.text()` does: by a byte-order mark, the caller or the charset. */
const decodingOf = (contentType: string | null, isJson: boolean, named?: string): Decoding => ({
  encodingOf: (start) => encodingOf(start, contentType, named),
  // JSON in UTF-16 has a NUL in its first two bytes.
  least: isJson && /utf-16/i.test(contentType ?? '') ? 2 : 1,
  isJson,
});

/** A body's lines as text, in one batch for each chunk, so that a line needs no promise of its own. */
async function* batchesOf(
  connection: Connection,
  decoding: Decoding,
): AsyncGenerator<Iterable<Line>> {
  const { encoding, read } = await openText(connection, decoding);
  const split = lineSplitter(connection);
  let number = 0;

  function* decodeAll(chunk: Uint8Array | undefined): Generator<Line> {
    for (const bytes of split(chunk)) {
      number++;
      // JSON that is valid UTF-8 is that, whatever its label.
      const json = decoding.isJson && encoding !== 'utf-8' ? utf8Json(bytes) : undefined;
      const text = json ?? decode(bytes, encoding, { fatal: decoding.strict, ignoreBOM: true });
      if (text !== undefined) yield { text, number, isCut: !chunk };
      else
        throw lineError(
          connection,
          `invalid ${encoding} on line ${number}; name its encoding with .lines({ encoding })`,
          { text: decode(bytes, encoding, { ignoreBOM: true })!, number },
        );
    }
  }
  for (let chunk; (chunk = await read());) yield decodeAll(chunk);
  yield decodeAll(undefined);
}

interface Line {
  text: string;
  /** From 1. */
  number: number;
  /** Whether the body has ended without a line break after it. */
  isCut?: boolean;
}

const lineError = (connection: Connection, problem: string, line: Line, cause?: unknown): Error =>
  Object.assign(connection.parseError(problem, line.text, { cause }), { line: line.number });

export async function* textLines(
  connection: Connection,
  { named, strict }: { named: string | undefined; strict: boolean | undefined },
): AsyncGenerator<string> {
  const contentType = headerOf(connection.response, 'content-type');
  if (strict && !named && hasUnknownCharset(contentType))
    throw connection.parseError('text in an unknown charset', '');
  const isJson = !named && isJsonType(contentType);
  const decoding = { ...decodingOf(contentType, isJson, named), strict: strict !== false };
  for await (const batch of batchesOf(connection, decoding))
    for (const { text } of batch) yield text;
}

export async function* jsonLines(
  connection: Connection,
  schema: StandardSchemaV1 | undefined,
  { until }: UntilOption<never>,
): AsyncGenerator<unknown> {
  const { request, settings } = connection.call;
  const contentType = headerOf(connection.response, 'content-type');
  for await (const batch of batchesOf(connection, {
    ...decodingOf(contentType, true),
    strict: true,
  })) {
    for (const line of batch) {
      const text = line.text.trim();
      if (!text) continue;
      if (text === until) return;
      // A file may end without a line break. With `until`, more was to come.
      const mayBeCut = until && line.isCut;
      if (mayBeCut && /\d$/.test(text)) throw connection.endedEarly();
      let value: unknown;
      try {
        value = await settings.codec.parse(text);
      } catch (cause) {
        throw mayBeCut
          ? connection.endedEarly()
          : lineError(connection, `invalid JSON on line ${line.number}`, line, cause);
      }
      refuseError(connection, text, value);
      const item = schema ? await validate(schema, value, request, `line ${line.number}`) : value;
      yield item;
      if (typeof until === 'function' && (await until(item as never))) return;
    }
  }
  if (until) throw connection.endedEarly();
}
