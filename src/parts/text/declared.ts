import {
  declaredEncoding,
  decoderFor,
  encodingOf,
  isUtf8Json,
  jsonDecoderFor,
  markupEncoding,
  namedEncoding,
  tryToDecode,
  unknownCharset,
} from '../../http/charset.js';
import { isJsonType } from '../../http/media-type.js';
import type { TextOptions } from '../../kernel/content.js';
import { ParseError } from '../../kernel/errors.js';
import { undecodedCoding } from '../../tools/responses.js';
import { TextContent } from './content.js';

const withoutMark = (text: string): string => (text[0] === '\ufeff' ? text.slice(1) : text);

/** Whether the bytes start with `{"`. */
const startsAsObject = (bytes: Uint8Array): boolean => bytes[0] === 0x7b && bytes[1] === 0x22;

/** Decodes a body by the encoding that it declares, and refuses one that is still compressed. */
export class DecodedContent extends TextContent {
  override text(options?: TextOptions): string {
    this.#checkDecoded();
    const { bytes, type } = this;
    const named = namedEncoding(options);
    let encoding = declaredEncoding(bytes, type, named);
    const isMislabelled = encoding && encoding !== 'utf-8' && !named && isJsonType(type);
    if (isMislabelled && isUtf8Json(bytes)) encoding = 'utf-8';
    const unknown = options?.strict && !encoding && unknownCharset(type);
    if (unknown) throw this.parseError(unknown);

    // Try strict decoding first: where there is no `TextDecoder`, the lenient fallback knows only Latin-1.
    let text = tryToDecode(decoderFor(encoding ?? 'utf-8', true), bytes);
    if (text === undefined) {
      // It is not UTF-8. Look for a declaration anyway: XML and HTML are often served as plain text, or after
      // a PHP warning.
      encoding ??= markupEncoding(bytes, true) ?? 'utf-8';
      text = tryToDecode(decoderFor(encoding, options?.strict), bytes);
    }
    if (text === undefined) throw this.parseError(`invalid ${encoding}`);
    return withoutMark(text);
  }

  override json(): unknown {
    // A body that starts like JSON is not compressed, which spares reading the header.
    if (!startsAsObject(this.bytes)) this.#checkDecoded();
    const encoding = encodingOf(this.bytes, this.type);
    const text = tryToDecode(jsonDecoderFor(encoding), this.bytes);
    if (text === undefined) throw this.parseError(`invalid ${encoding}`);
    return this.parseJson(withoutMark(text), `invalid JSON in ${encoding}`);
  }

  #checkDecoded(): void {
    const { request, response, bytes } = this;
    const coding = undecodedCoding(response, bytes);
    if (coding)
      throw new ParseError(request, `a body that is still encoded as ${coding}`, {
        response,
        text: '',
      });
  }
}
