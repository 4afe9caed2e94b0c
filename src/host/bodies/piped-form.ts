import type { SendableBody } from '../../request/body-kinds.js';
import type { Bytes } from '../../response/bytes.js';
import type { NodeStream } from '../uploads/read.js';

/** A form of the `form-data` package. It is a legacy Node stream, which has events but no async iterator. */
interface PipedForm {
  getHeaders(): Record<string, string>;
  getBuffer(): Bytes;
  getLength(callback: (error: unknown, length: number) => void): void;
  on(event: string, listener: (value: never) => void): unknown;
  pause(): void;
  resume(): void;
  /** The parts that are still to come. One that is a stream has a `source`. */
  _streams?: ({ source?: NodeStream } | undefined)[];
}

export const isPipedForm = (value: object): value is PipedForm =>
  'getHeaders' in value && 'getBoundary' in value;

/** One stream for each form, so that sending a form twice is refused like sending any stream twice. */
const streams = new WeakMap<PipedForm, ReadableStream>();
const forms = new WeakMap<object, PipedForm>();

function toStream(form: PipedForm): ReadableStream {
  const encoder = new TextEncoder();
  let isOver = false;
  // Noted now: the form forgets its parts before it tells of a failure, and never closes them.
  const files = form._streams?.map((part) => part?.source) ?? [];
  const close = (): void => {
    isOver = true;
    for (const file of files) file?.destroy?.();
  };
  const start = (controller: ReadableStreamDefaultController): void => {
    form.on('data', (chunk: string | Uint8Array) => {
      if (isOver || !chunk.length) return;
      form.pause();
      controller.enqueue(typeof chunk === 'string' ? encoder.encode(chunk) : chunk);
    });
    form.on('end', () => isOver || controller.close());
    form.on('error', (error: unknown) => {
      controller.error(error);
      close();
    });
  };
  return new ReadableStream(
    { start, pull: () => form.resume(), cancel: close },
    { highWaterMark: 0 },
  );
}

/** A form that holds no stream goes as bytes, and so can be sent again. */
export function bodyOfForm(form: PipedForm, headers: Record<string, string>): SendableBody {
  headers['content-type'] = form.getHeaders()['content-type']!;
  if (!streams.has(form) && !form._streams?.some((part) => part?.source)) return form.getBuffer();
  const stream = streams.get(form) ?? toStream(form);
  streams.set(form, stream);
  forms.set(stream, form);
  return stream;
}

/** The length of a form's stream, if the form can tell: many servers refuse an upload without one. */
export function lengthOfForm(body: unknown): Promise<number | undefined> | undefined {
  const form = forms.get(body as object);
  return (
    form &&
    new Promise((resolve) => form.getLength((error, length) => resolve(error ? undefined : length)))
  );
}
