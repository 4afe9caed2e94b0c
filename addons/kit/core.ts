// Tools that are part of the core, since it uses them too, but that `hawser` does not export.
export { type Decode, decoderFor, jsonDecoderFor } from '../../src/body/charset.js';
export { dropAtEnd } from '../../src/body/drop.js';
export { abortableResponse } from '../../src/body/response.js';
export { bytesOf, readerOf } from '../../src/body/stream-body.js';
export { whenCollected } from '../../src/call/collected.js';
export { fork, lifetimeOf } from '../../src/call/fork.js';
export { Lifetime } from '../../src/call/lifetime.js';
export { checkUnsent, takeStream } from '../../src/call/transmit.js';
export { MAX_ERROR_BYTES, MAX_ERROR_WAIT } from '../../src/call/status.js';
