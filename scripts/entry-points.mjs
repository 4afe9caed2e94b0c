// The one list of entry points. The build, the tests and the size table all read it.
import { readdirSync, readFileSync } from 'node:fs';

const root = new URL('../', import.meta.url);
const manifest = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'));
const notAddons = ['common', 'index.ts', 'kit', 'node'];

/**
 * Each file or folder in addons/ is an addon, named after it: addons/to-fetch.ts exports `toFetch`
 * and is published as `hawser/addons/toFetch`. `module` is the source's path, less its extension.
 */
export const addons = readdirSync(new URL('addons', root), { withFileTypes: true })
  .filter((entry) => entry.isDirectory() || entry.name.endsWith('.ts'))
  .filter((entry) => !notAddons.includes(entry.name))
  .map((entry) => {
    const stem = entry.name.replace(/\.ts$/, '');
    const name = stem.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
    const module = entry.isDirectory() ? `addons/${stem}/index` : `addons/${stem}`;
    return { name, specifier: `hawser/addons/${name}`, module };
  });

const listedInManifest = Object.entries(manifest.exports)
  .filter(([subpath, target]) => target.import && !subpath.includes('*'))
  .map(([subpath, target]) => ({
    specifier: `hawser${subpath.slice(1)}`,
    module: target.import.default.replace(/^\.\/dist\/esm\/|\.js$/g, ''),
  }));

export const entryPoints = [...listedInManifest, ...addons];
