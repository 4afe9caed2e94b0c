// Writes the calls out as TypeScript, for each client.
import { calls } from './calls.mjs';

const NUMERIC = ['issue_number', 'pull_number', 'run_id', 'check_run_id'];
const literal = JSON.stringify;

function paramsOf(path) {
  const names = Array.from(path.matchAll(/\{(\w+)\}/g), ([, name]) => name);
  if (!names.length) return undefined;
  return Object.fromEntries(names.map((name) => [name, NUMERIC.includes(name) ? 1 : name]));
}

function withHawser({ method, path, query, body }) {
  const params = paramsOf(path);
  const url = `.url(${literal(path)}${params ? `, ${literal(params)}` : ''})`;
  const search = query ? `.query(${literal(query)})` : '';
  return `(await api${url}${search}.${method.toLowerCase()}(${literal(body) ?? ''}).json())`;
}

function withOpenapiFetch({ method, path, query, body }) {
  const params = paramsOf(path);
  const init = { params: (params ?? query) && { path: params, query }, body };
  return `(await api.${method}(${literal(path)}, ${literal(init)})).data!`;
}

const program = (head, lines) =>
  [`import type { components, paths } from './github.js';`, ...head, ...lines, ''].join('\n');

const hawser = [
  `import { openapi } from 'hawser/addons/openapi';`,
  `const api = openapi<paths>();`,
];

/** Source text by name. Only `proof` asserts types: the others do the work that a user's code would. */
export const programs = {
  proof: program(
    [
      ...hawser,
      `import { expectType } from '../../types/expect.js';`,
      `type S = components['schemas'];`,
    ],
    calls.map((call) => `expectType<${call.result}>()(${withHawser(call)});`),
  ),
  baseline: program([`export type Loaded = [paths, components];`], []),
  hawser: program(
    hawser,
    calls.map((call) => `void ${withHawser(call)}${call.read};`),
  ),
  'openapi-fetch': program(
    [`import createClient from 'openapi-fetch';`, `const api = createClient<paths>();`],
    calls.map((call) => `void ${withOpenapiFetch(call)}${call.read};`),
  ),
};
