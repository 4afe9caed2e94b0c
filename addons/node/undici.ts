import { loadUndici, type UndiciParts } from './load-undici.cjs';

/** For each major version, the oldest release that passes the transport's tests. CI runs them on these. */
const OLDEST_SOUND: Record<number, string> = { 7: '7.30.4', 8: '8.6.0' };

let hasWarned = false;

/** undici, if its version can work. One that has known faults gets a warning, once. */
export function checkedUndici(): UndiciParts {
  const undici = loadUndici();
  const { version } = undici;
  const major = Math.max(parseInt(version), 7);
  const oldest = OLDEST_SOUND[major];
  if (!oldest || version.localeCompare(oldest, 'en', { numeric: true }) >= 0) return undici;
  const advice = `nodeTransport() needs undici ${oldest} or later, and found ${version}. Run "npm install undici@${major}".`;
  if (!undici.Agent) throw new Error(advice);
  if (!hasWarned) process.emitWarning(`${advice} This one can misjudge where a body ends.`);
  hasWarned = true;
  return undici;
}
