import type { Addon } from '../../src/index.js';
import type { SchemaError } from '../kit/index.js';
import type { StreamOptions } from './connection.js';
import {
  type EventReaders,
  events,
  type EventsOptions,
  type JsonEvent,
  type ReconnectOptions,
  type ServerEvent,
} from './events.js';
import { type LineReaders, lines } from './lines.js';
import type { CaughtItems } from './stream.js';

export type { CaughtItems, EventsOptions, JsonEvent, ReconnectOptions, ServerEvent, StreamOptions };

/** The readers that `streams()` adds. Leaving the loop closes the connection. */
export interface StreamReaders extends EventReaders, LineReaders {}

/** What `streams()` adds to the type of a client. */
export interface WithStreams {
  readers?: StreamReaders;
  errors?: { SchemaError: SchemaError };
}

/** The type of `streams()`. */
export type StreamsAddon = Addon<WithStreams>;

/** Adds the readers of both `events()` and `lines()`. */
export const streams = (): StreamsAddon => ({
  name: 'streams',
  readers: { ...events().readers, ...lines().readers } as StreamReaders,
  defaultReaders: events().defaultReaders,
});
