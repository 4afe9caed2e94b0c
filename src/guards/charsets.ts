import { decoderFor, encodingOf, jsonDecoderFor, tryToDecode } from '../body/charset.js';
import { Content } from '../body/content.js';

const withoutMark = (text: string): string => (text[0] === '\ufeff' ? text.slice(1) : text);

/** Decodes a body by the encoding that it declares, where the kernel takes all for UTF-8. */
export class DecodedContent extends Content {
  override text(): string {
    const { bytes } = this;
    const encoding = encodingOf(bytes, this.type);
    // Strictly first, since without `TextDecoder` the lenient way knows only Latin-1.
    return withoutMark(
      tryToDecode(decoderFor(encoding, true), bytes) ?? decoderFor(encoding)(bytes),
    );
  }

  override json(): unknown {
    const encoding = encodingOf(this.bytes, this.type);
    const text = tryToDecode(jsonDecoderFor(encoding), this.bytes);
    if (text === undefined) throw this.parseError(`invalid ${encoding}`);
    return this.parseJson(withoutMark(text), `invalid JSON in ${encoding}`);
  }
}
