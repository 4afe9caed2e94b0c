import { parseHttpDate } from './http-date.js';

/** The headers in which servers name a wait, the most precise first. */
export const WAIT_HEADERS: readonly string[] = [
  'retry-after-ms',
  'retry-after',
  'ratelimit-reset',
  'x-ratelimit-reset',
];

// As a delay this would be 31 years, so a larger number is a time since the epoch.
const EPOCH_SECONDS = 1e9;

/** How long the server asks us to wait, in milliseconds, if it names a wait that makes sense. */
export function serverWait(response: Response, names = WAIT_HEADERS): number | undefined {
  for (const name of names) {
    const value = response.headers.get(name) ?? '';
    let ms = parseHttpDate(value) - Date.now();
    if (/^\d+(\.\d+)?$/.test(value)) {
      const number = Number(value);
      if (/-ms$/i.test(name)) ms = number;
      else if (number < EPOCH_SECONDS || /^retry-after$/i.test(name)) ms = number * 1000;
      else ms = (number < EPOCH_SECONDS * 1000 ? number * 1000 : number) - Date.now();
    }
    if (!Number.isNaN(ms)) return Math.max(0, ms);
  }
  return undefined;
}
