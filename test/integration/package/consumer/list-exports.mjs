// Runs in a project that has installed the package, and prints what each entry point exports.
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const exported = {};

for (const specifier of process.argv.slice(2)) {
  exported[specifier] = {
    imported: Object.keys(await import(specifier)).sort(),
    required: Object.keys(require(specifier)).sort(),
  };
}

console.log(JSON.stringify(exported));
