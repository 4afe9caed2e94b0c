import { loadUndici, type UndiciParts } from './load-undici.cjs';

/** For each major version, the oldest release that passes the transport's tests. CI runs them on these. */
const OLDEST_SOUND: Record<number, string> = { 7: '7.30.4', 8: '8.6.0' };

/** undici, unless its version can misjudge where a body ends. */
export function checkedUndici(): UndiciParts {
  const undici = loadUndici();
  const { version } = undici;
  const major = Math.max(parseInt(version), 7);
  const oldest = OLDEST_SOUND[major];
  if (!oldest || version.localeCompare(oldest, 'en', { numeric: true }) >= 0) return undici;
  throw new Error(
    `nodeTransport() needs undici ${oldest} or later, and found ${version}, which can misjudge where a body ends. ` +
      `Run "npm install undici@${major}", or use agentTransport().`,
  );
}
