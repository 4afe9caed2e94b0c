import type { StandardSchemaV1 } from '@standard-schema/spec';
import { refuseError, type UntilOption } from '../common/streams/json.js';
import { validate } from '../kit/schemas.js';
import { type Convert, END, type ServerEvent } from './parse.js';

/** A server-sent event whose `data` has been parsed. */
export interface JsonEvent<Data = unknown> extends Omit<ServerEvent, 'data'> {
  data: Data;
}

/** Parses and validates each event's data, up to the `[DONE]` with which OpenAI's streams end. */
export const asJson =
  (schema: StandardSchemaV1 | undefined, { until }: UntilOption<never>): Convert =>
  async (event, connection, isCut) => {
    const { request, settings } = connection.call;
    const text = event.data.trim();
    const isError = event.event === 'error';
    if (text === (until ?? '[DONE]')) return END;
    // A number may have had more digits.
    if (text === '[DONE]' || (isCut && /\d$|^$/.test(text))) throw connection.endedEarly();
    if (!text && !isError) return undefined;
    let data: unknown = text;
    try {
      data = await settings.codec.parse(text);
    } catch (cause) {
      if (!isError)
        throw isCut
          ? connection.endedEarly()
          : connection.parseError('invalid JSON in an event', event.data, { cause });
    }
    refuseError(connection, text, data, isError);
    return {
      ...event,
      data: schema ? await validate(schema, data, request, 'streamed event') : data,
    };
  };
