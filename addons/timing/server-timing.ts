import { headerOf } from '../../src/response/response.js';

/** One metric of a `Server-Timing` header. */
export interface ServerTiming {
  name: string;
  /** In milliseconds; 0 if the server gave none. */
  duration: number;
  description: string;
}

/** A quote that is never closed takes the rest: to look again from each later one would take quadratic time. */
const QUOTED = '"(?:[^"\\\\]|\\\\.)*"?';

/** Splits at a separator, except inside quotes. */
const split = (text: string, separator: string): string[] =>
  (text.match(new RegExp(`(?:${QUOTED}|[^${separator}])+`, 'g')) ?? []).map((part) => part.trim());

export function serverTimingOf(response: Response | undefined): ServerTiming[] {
  return split((response && headerOf(response, 'server-timing')) ?? '', ',').flatMap((metric) => {
    const [name = '', ...parameters] = split(metric, ';');
    // Of a repeated parameter, the first counts.
    const valueOf = (key: string): string => {
      const parameter = parameters.find((one) => one.split('=')[0]?.trim().toLowerCase() === key);
      const value = parameter?.replace(/^[^=]*=?\s*/, '') ?? '';
      return /^".*"$/.test(value) ? value.slice(1, -1).replace(/\\(.)/g, '$1') : value;
    };
    const duration = Number(valueOf('dur'));
    if (!/^[^\s="]+$/.test(name)) return [];
    return {
      name,
      duration: Number.isFinite(duration) ? duration : 0,
      description: valueOf('desc'),
    };
  });
}
