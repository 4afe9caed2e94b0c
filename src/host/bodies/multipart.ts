import { outsideRender } from '../frameworks/next.js';

const normalizeLines = (text: string): string => text.replace(/\r\n?|\n/g, '\r\n');
const quote = (text: string): string => `"${text.replace(/["\r\n]/g, encodeURIComponent)}"`;

/**
 * HTML's multipart encoding, in pieces. `new Response(form)` does the same, but only for the runtime's
 * own forms, and keeps the length to itself: many servers refuse an upload without one.
 */
export function multipart(form: FormData): { parts: (string | Blob)[]; type: string } {
  const random = outsideRender(() => crypto.getRandomValues(new Uint32Array(4)));
  const boundary = `----hawser-${Array.from(random, (part) => part.toString(16).padStart(8, '0')).join('')}`;
  const parts = [...form].flatMap(([name, value]) => {
    const head = `--${boundary}\r\nContent-Disposition: form-data; name=${quote(normalizeLines(name))}`;
    if (typeof value === 'string') return [`${head}\r\n\r\n${normalizeLines(value)}\r\n`];
    const filename = value.name ? `; filename=${quote(value.name)}` : '';
    const type = `Content-Type: ${value.type || 'application/octet-stream'}`;
    return [`${head}${filename}\r\n${type}\r\n\r\n`, value, '\r\n'];
  });
  return {
    parts: [...parts, `--${boundary}--\r\n`],
    type: `multipart/form-data; boundary=${boundary}`,
  };
}
