import { toBinaryString } from '../common/binary-string.js';
import type { Entry, Shelf } from './entry.js';

/** docs/cache.md describes the format. What a release has stored must open in every later one. */
const VERSION = 1;

/** A shelf as plain JSON. */
interface StoredShelf {
  version: number;
  generation: string;
  entries: StoredEntry[];
}

interface StoredEntry {
  status: number;
  statusText: string;
  headers: [name: string, value: string][];
  requestTime: number;
  responseTime: number;
  variant: string;
  /** In base64. */
  body: string;
  checksum: number;
  hasFullKey?: true;
}

/** 32-bit FNV-1a. It finds accidents, such as a cut value, and is no defence against an attacker. */
function checksumOf(entry: Omit<StoredEntry, 'checksum'>): number {
  const { status, statusText, headers, requestTime, responseTime, variant, body } = entry;
  const text = JSON.stringify([
    status,
    statusText,
    headers,
    requestTime,
    responseTime,
    variant,
    body,
  ]);
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) {
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  }
  return hash >>> 0;
}

function encodeEntry(entry: Entry): StoredEntry {
  const stored = {
    ...entry,
    headers: Object.entries(entry.headers),
    body: btoa(toBinaryString(entry.body)),
  };
  return { ...stored, checksum: checksumOf(stored) };
}

function decodeEntry(stored: StoredEntry): Entry {
  if (stored?.checksum !== checksumOf({ ...stored })) throw new Error('A cache entry is damaged');
  const { status, statusText, requestTime, responseTime, variant, hasFullKey } = stored;
  const binary = atob(stored.body);
  const body = new Uint8Array(binary.length);
  for (let index = 0; index < body.length; index++) body[index] = binary.charCodeAt(index);
  const headers = Object.fromEntries(stored.headers);
  const entry = { status, statusText, headers, requestTime, responseTime, variant, body };
  return hasFullKey ? { ...entry, hasFullKey } : entry;
}

export const encodeShelf = ({ generation, entries }: Shelf): StoredShelf => ({
  version: VERSION,
  generation,
  entries: entries.map(encodeEntry),
});

/** Throws if the value is damaged, or of a version that this release does not know. */
export function decodeShelf(value: unknown): Shelf {
  const { version, generation, entries } = Object(value) as Partial<StoredShelf>;
  if (typeof version === 'number' && version !== VERSION) {
    throw new Error(`A cache entry has the unknown format version ${version}`);
  }
  if (version !== VERSION || typeof generation !== 'string' || !Array.isArray(entries)) {
    throw new Error('A cache entry is damaged');
  }
  return { generation, entries: entries.map(decodeEntry) };
}
