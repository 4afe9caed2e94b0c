import { check } from '../check.js';
import { asForm } from '../host/bodies/as-form.js';
import { adopt } from '../host/bodies/foreign.js';
import { FULL } from '../host/build.js';
import { checkNoElement } from '../host/checks.js';
import type { Next } from '../middleware.js';
import type { Settings } from '../settings.js';
import { ignore } from '../signals.js';
import {
  type BodyFactory,
  dropTypeOfForm,
  isNativeBody,
  isStream,
  type SendableBody,
} from './body-kinds.js';
import { inStyle, type Stylable } from './form.js';
import { checkNothingLost } from './json.js';
import type { HawserRequest } from './request.js';

type HeaderRecord = Record<string, string>;

/**
 * Turns a value into what a transport can send, and sets the content type in `headers` to match. It refuses
 * a value that would be lost without a word.
 */
export function encodeBody(
  value: unknown,
  headers: HeaderRecord,
  settings: Settings,
  isJson?: boolean,
): HawserRequest['body'] {
  if (value === undefined) return;
  const { codec } = settings;
  if (!isJson) {
    if (FULL) value = asForm(value, headers['content-type'], settings);
    const adopted = FULL ? adopt(value, headers) : undefined;
    if (adopted !== undefined) return adopted;
    if (isNativeBody(value)) return value as SendableBody;
  }
  if (FULL) checkNoElement(value);
  const text: unknown = codec.stringify(value);
  const type = (headers['content-type'] ??= 'application/json');
  if (FULL && text instanceof Promise) {
    text.catch(ignore);
    return () => text as Promise<string>;
  }
  checkNothingLost(value, text, 'The body', codec.stringify === JSON.stringify);
  // The small build leaves the making of forms to the `form()` addon.
  const isForm = !FULL && !isJson && /form-(data|url)/i.test(type) && /^[[{]/.test(text);
  check(!isForm, 'A form', 'made by .formUrl() or .formData() of form()');
  return text;
}

/** A body function whose result is encoded as any other body is. */
export const toFactory =
  (make: (headers: HeaderRecord) => unknown, settings: Settings, isJson?: boolean): BodyFactory =>
  async (headers) => {
    const body = encodeBody(await make(headers), headers, settings, isJson);
    dropTypeOfForm(body, headers);
    return FULL && typeof body === 'function' ? body(headers) : (body as SendableBody | undefined);
  };

/** The body of a call's request, from what the user gave. */
export function bodyFor(settings: Settings, headers: HeaderRecord): HawserRequest['body'] {
  const { body, bodyIsJson, fieldStyle } = settings;
  if (typeof body === 'function')
    return toFactory(() => (body as () => unknown)(), settings, bodyIsJson);
  const styled = fieldStyle && (body as Stylable | undefined)?.[inStyle]?.(fieldStyle, headers);
  return encodeBody(styled ?? body, headers, settings, bodyIsJson);
}

/** Runs a body function as an attempt begins, so that a signature can cover the real body. */
export async function makeBody(request: HawserRequest, next: Next): Promise<Response> {
  const factory = request.body as BodyFactory;
  const body = await factory(request.headers);
  // A stream stays behind a function, because a redirect or a token refresh may send it again.
  const unsent = [body];
  request.body = isStream(body) ? async (headers) => unsent.pop() ?? factory(headers) : body;
  return next(request);
}
