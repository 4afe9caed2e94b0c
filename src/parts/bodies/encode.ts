import {
  type BodyFactory,
  isNativeBody,
  type NodeStream,
  type SendableBody,
  tagOf,
} from '../../http/bodies.js';
import type { Parts } from '../../kernel/parts.js';
import type { Settings } from '../../kernel/settings.js';
import { ignore } from '../../kernel/signals.js';
import { inStyle, type Stylable } from '../../tools/requests.js';
import { styleOf } from '../query.js';

/** Turns a value into a body, and sets or drops the content type in `headers` to match. */
export type Encode = (
  value: unknown,
  headers: Record<string, string>,
  settings: Settings,
) => SendableBody | BodyFactory | undefined;

/** Native bodies and streams go as they are, and all else through the client's codec. */
export const encode: Encode = (value, headers, { bodyIsJson, codec }) => {
  if (value === undefined) return;
  if (!bodyIsJson && isNativeBody(value)) {
    // Only the transport knows the boundary that it will choose.
    if (tagOf(value) === 'FormData') delete headers['content-type'];
    // A Node stream that fails with no listener ends the process. The transport will meet the failure.
    (value as NodeStream).off?.('error', ignore).on('error', ignore);
    return value as SendableBody;
  }
  headers['content-type'] ??= 'application/json';
  return codec.stringify(value);
};

/** Makes the part that gives a request its body, from a value or from a function that makes one. */
export const bodyWith =
  (encodeValue: Encode): Parts['body'] =>
  (call) => {
    const { settings } = call;
    const { headers } = call.request;
    const style = styleOf(settings);
    const given =
      (style && (settings.body as Stylable)?.[inStyle]?.(style, headers)) ?? settings.body;
    if (typeof given !== 'function') return encodeValue(given, headers, settings);

    return async (attemptHeaders) => {
      const encoded = encodeValue(await (given as () => unknown)(), attemptHeaders, settings);
      const body = typeof encoded === 'function' ? await encoded(attemptHeaders) : encoded;
      // Nobody else can close a file that the factory opened. If the caller is left to read the response, the
      // upload may still be running.
      call.lifetime.onEnd((unread) => unread ?? (body as NodeStream | undefined)?.destroy?.());
      return body;
    };
  };
