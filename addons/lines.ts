// One half of `streams()`, with which it shares its code.
export { type LineReaders, lines, type WithLines } from './streams/lines.js';
