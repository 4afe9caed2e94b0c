// One half of `streams()`, with which it shares its code.
export * from './streams/events.js';
