// One half of `streams()`, with which it shares its code.
export {
  type EventReaders,
  events,
  type EventsOptions,
  type JsonEvent,
  type ReconnectOptions,
  type ServerEvent,
  type WithEvents,
} from './streams/events.js';
