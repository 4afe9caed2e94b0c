import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';

const cell = (value) => (typeof value === 'number' ? value.toLocaleString('en-US') : value);
const line = (cells) => `| ${cells.map(cell).join(' | ')} |`;

/** Replaces the table that follows the comment `<!-- name -->` in a page of docs/measurements/. */
export async function writeTable(page, name, [heading, ...rows]) {
  const filepath = fileURLToPath(new URL(`../docs/measurements/${page}`, import.meta.url));
  const table = [heading, heading.map(() => '---'), ...rows].map(line).join('\n');
  const marked = new RegExp(`(<!-- ${name} -->)\\n+(\\|.*\\n)*`);
  const before = readFileSync(filepath, 'utf8');
  if (!marked.test(before)) throw new Error(`${page} has no <!-- ${name} -->`);
  const after = before.replace(marked, (_, marker) => `${marker}\n\n${table}\n\n`);
  writeFileSync(filepath, await format(after, { ...(await resolveConfig(filepath)), filepath }));
}
