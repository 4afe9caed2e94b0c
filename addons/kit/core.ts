// Tools that are part of the core, since it uses them too, but that `hawser` does not export.
export { stop } from '../../src/addon.js';
export {
  declaredEncoding,
  type Decode,
  decoderFor,
  isUtf8Json,
  jsonDecoderFor,
  markupOf,
  startsWithTag,
  unknownCharset,
} from '../../src/body/charset.js';
export { undecodedCoding } from '../../src/body/coding.js';
export { namedEncoding } from '../../src/body/content.js';
export { dropAtEnd } from '../../src/body/drop.js';
export {
  fieldsOf,
  toFormData,
  toSearchParams,
  toUrlEncoded,
  URL_ENCODED,
} from '../../src/body/form.js';
export { inStyle, type Stylable } from '../../src/body/encode.js';
export { checkNothingLost } from '../../src/body/json-loss.js';
export { DECLARATION_BYTES } from '../../src/body/markup.js';
export { mediaTypeOf } from '../../src/body/media-type.js';
export { multipart } from '../../src/body/multipart.js';
export { wholeOf } from '../../src/body/read.js';
export { abortableResponse } from '../../src/body/response.js';
export { bytesOf, readerOf, uploadError } from '../../src/body/stream-body.js';
export { ignore, isAborted } from '../../src/call/abort.js';
export { withResponse } from '../../src/call/call.js';
export { whenCollected } from '../../src/call/collected.js';
export { isCutByAbort } from '../../src/call/cut-by-abort.js';
export { fork, lifetimeOf } from '../../src/call/fork.js';
export { Lifetime } from '../../src/call/lifetime.js';
export { andThen, isPending, type Soon } from '../../src/call/soon.js';
export { encode as percentEncode } from '../../src/client/query.js';
export { parseUrl } from '../../src/client/url.js';
export { checkUnsent, takeStream } from '../../src/call/transmit.js';
export { MAX_ERROR_BYTES, MAX_ERROR_WAIT, readErrorBody } from '../../src/call/status.js';
