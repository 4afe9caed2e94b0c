import type { StandardSchemaV1 } from '@standard-schema/spec';
import { validate } from '../kit/schemas.js';
import type { Convert, ServerEvent } from './read-events.js';

/** A server-sent event whose `data` has been parsed. */
export interface JsonEvent<Data = unknown> extends Omit<ServerEvent, 'data'> {
  data: Data;
}

/** Parses and validates each event's data, up to the `[DONE]` with which OpenAI's streams end. */
export const asJson = (schema: StandardSchemaV1 | undefined): Convert =>
  async function* (events, connection) {
    const { call, request } = connection;
    for await (const event of events) {
      const text = event.data.trim();
      if (text === '[DONE]') return true;
      if (!text) continue;
      let data: unknown;
      try {
        data = await call.settings.codec.parse(text);
      } catch (cause) {
        throw connection.parseError('invalid JSON in an event', event.data, cause);
      }
      yield {
        ...event,
        data: schema ? await validate(schema, data, request, 'streamed event') : data,
      };
    }
    return false;
  };
