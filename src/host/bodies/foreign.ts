// Bodies from another implementation than that of `fetch`, which would send them as "[object Object]".
import { check } from '../../check.js';
import {
  type BodyFactory,
  isBlob,
  isStream,
  type SendableBody,
  tagOf,
} from '../../request/body-kinds.js';
import { URL_ENCODED } from '../../request/form.js';
import { joinChunks } from '../../response/bytes.js';
import { ignore } from '../../signals.js';
import { hasPlainResponse } from '../frameworks/native-response.js';
import type { NodeStream } from '../uploads/read.js';
import { multipart } from './multipart.js';
import { bodyOfForm, isPipedForm } from './piped-form.js';

/**
 * Whether `fetch` would send a value as text. It is tried on an empty value of the same kind, since some
 * runtimes begin at once to read a form's files.
 */
function isUnknown(makeEmpty: () => unknown): boolean {
  let empty: unknown;
  try {
    empty = makeEmpty();
    return (
      new Response(empty as BodyInit).headers.get('content-type') === 'text/plain;charset=UTF-8'
    );
  } catch {
    // Node 20 refuses jsdom's `URLSearchParams`. Without `Response`, the transport may know the value.
    return !!empty && typeof Response === 'function';
  }
}

const isForeignBlob = (blob: Blob): boolean => isUnknown(() => blob.slice(0, 0, ''));

const isForeign = (value: object): boolean =>
  isUnknown(() => new (value.constructor as new () => unknown)());

/** React Native's forms cannot be iterated. */
const holdsForeignBlob = (form: FormData): boolean =>
  Symbol.iterator in form && [...form].some(([, part]) => isBlob(part) && isForeignBlob(part));

/** jsdom's blobs can be read by its `FileReader` alone. */
function readBlob(blob: Blob): Promise<ArrayBuffer> {
  return (
    blob.arrayBuffer?.() ??
    new Promise((resolve, reject) => {
      check(
        typeof FileReader === 'function',
        'A Blob without arrayBuffer()',
        'of the global window',
      );
      const reader = new FileReader();
      reader.onload = () => resolve(reader.result as ArrayBuffer);
      reader.onerror = () =>
        reject(new Error('The Blob could not be read', { cause: reader.error }));
      reader.readAsArrayBuffer(blob);
    })
  );
}

const readParts =
  (parts: (string | Blob)[]): BodyFactory =>
  async () => {
    const read = async (part: string | Blob): Promise<Uint8Array> =>
      typeof part === 'string'
        ? new TextEncoder().encode(part)
        : new Uint8Array(await readBlob(part));
    return joinChunks(await Promise.all(parts.map(read)));
  };

/** What to send in place of a foreign body, with its type set in `headers`. Nothing for any other. */
export function adopt(
  value: unknown,
  headers: Record<string, string>,
): SendableBody | BodyFactory | undefined {
  if (!value || typeof value !== 'object') return undefined;
  if (isPipedForm(value)) return bodyOfForm(value, headers);
  if (isBlob(value)) {
    if (!isForeignBlob(value)) return undefined;
    if (value.type) headers['content-type'] ??= value.type;
    return readParts([value]);
  }
  const tag = tagOf(value);
  if (tag === 'FormData' && (isForeign(value) || holdsForeignBlob(value as FormData))) {
    const { parts, type } = multipart(value as FormData);
    headers['content-type'] = type;
    return readParts(parts);
  }
  if (tag === 'URLSearchParams' && (hasPlainResponse() || isForeign(value))) {
    headers['content-type'] ??= `${URL_ENCODED};charset=UTF-8`;
    return (value as URLSearchParams).toString();
  }
  // A Node stream that fails with no listener ends the process. Sending will meet the failure.
  if (isStream(value)) (value as NodeStream).off?.('error', ignore).on('error', ignore);
  const isOldStream = 'pipe' in value && 'on' in value && !(Symbol.asyncIterator in value);
  check(!isOldStream, 'A stream body', 'async iterable; pipe it into a PassThrough');
  return undefined;
}
