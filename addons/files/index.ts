import type { Addon, CaughtBy, Content } from '../../src/index.js';
import { describeUrl } from '../../src/request/url.js';
import { mediaTypeOf } from '../../src/response/media-type.js';
import { headerOf } from '../../src/response/response.js';
import { decodeLoosely, namesIn } from './disposition.js';

/** The reader that `files()` adds. */
export interface FileReaders {
  /**
   * The body as a `File`, with the server's type and name. The name is safe to save on any system.
   * @example const file = await api.get('/reports/7').file();
   */
  file(): Promise<File | CaughtBy<this>>;
}

/** What `files()` adds to the type of a client. */
export interface WithFiles {
  readers?: FileReaders;
}

/** The longest name that file systems take, in bytes. */
const MAX_NAME_BYTES = 255;

/** Control characters, and those that turn text round to disguise an extension. */
const INVISIBLE = /[\p{Cc}\p{Bidi_Control}\u200b\u2028\u2029\ufeff]/gu;

/** Names that Windows keeps for devices, with any extension, or for a folder's settings. */
const DEVICE =
  /^((con|prn|aux|nul|clock\$|con(in|out)\$|(com|lpt)[\d¹²³]) *(\.|$)|(desktop\.ini|thumbs\.db)$)/i;

/** Drops characters before the extension until the name fits. */
function shorten(name: string): string {
  const extension = /\.\w{1,16}$/.exec(name.slice(-17))?.[0] ?? '';
  const room = new Uint8Array(MAX_NAME_BYTES - extension.length);
  const stem = name.slice(0, name.length - extension.length);
  return stem.slice(0, new TextEncoder().encodeInto(stem, room).read) + extension;
}

/** A stranger's text as the name of one file, or `''` if nothing is left of it. */
function toSafeName(given = ''): string {
  const last = given.normalize().replaceAll('\t', ' ').replace(INVISIBLE, '').split(/[/\\]/).pop()!;
  // Windows refuses these characters, and a colon there names a drive or a hidden stream. A shell expands a leading "~".
  const name = trimDots(shorten(trimDots(last.replace(/[:*?"<>|]|^~/g, '_'))));
  return DEVICE.test(name) ? shorten(`_${name}`) : name;
}

/** A leading dot makes a hidden file, which tools take for their settings. Windows drops a trailing one. */
const trimDots = (name: string): string => /[^.\s](.*[^.\s])?/s.exec(name)?.[0] ?? '';

function toFile({ request, response, bytes, type }: Content): File {
  const path = describeUrl(response.url || request.url).replace(
    /^(data|blob):.*|^[^/]*\/\/[^/]*/s,
    '',
  );
  const names = [...namesIn(headerOf(response, 'content-disposition') ?? ''), decodeLoosely(path)];
  const lastModified = Date.parse(headerOf(response, 'last-modified') ?? '') || undefined;
  const name = names.map(toSafeName).find(Boolean) ?? 'download';
  return new File([bytes], name, { type: mediaTypeOf(type).value, lastModified });
}

/**
 * Adds `.file()`, which gives a download with the name that the server chose.
 * @example const { name } = await api.addon(files()).get('/reports/7').file();
 */
export const files = (): Addon<WithFiles> => ({
  name: 'files',
  readers: {
    file() {
      return this.read(toFile);
    },
  },
});
