import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../package/run.mjs';

export const pages = ['.', 'docs', 'examples'].flatMap((folder) =>
  readdirSync(join(root, folder), { recursive: folder === 'docs' })
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(folder, name)),
);

const FENCE = /^ *(`{3,})(\w*).*\n([^]*?)^ *\1 *$/gm;

export const lineAt = (text, index) => text.slice(0, index).split('\n').length;

/** Splits a page into its code blocks, and its prose with every line in its old place. */
export function readPage(page) {
  const text = readFileSync(join(root, page), 'utf8');
  return {
    prose: text.replace(FENCE, (block) => block.replace(/.+/g, '')),
    blocks: [...text.matchAll(FENCE)].map(({ 2: language, 3: code, index }) => ({
      language,
      code,
      line: lineAt(text, index) + 1,
    })),
  };
}
