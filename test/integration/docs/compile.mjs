// Each snippet is a module of its own. One whose first line is a file's name (`// api.ts`) can be
// imported by the others on its page.
import { join } from 'node:path';
import ts from 'typescript';
import { root } from '../package/run.mjs';

const EXTENSIONS = { ts: 'ts', typescript: 'ts', tsx: 'tsx' };
/** From the root, 'hawser' resolves through `exports` to dist/. */
const PACKAGES = ['.', 'test/integration/setups'];

const { options } = ts.convertCompilerOptionsFromJson(
  {
    target: 'ES2022',
    lib: ['ES2023', 'ESNext.Disposable', 'DOM', 'DOM.Iterable', 'DOM.AsyncIterable'],
    module: 'Preserve',
    moduleDetection: 'force',
    jsx: 'react-jsx',
    types: ['node'],
    typeRoots: ['node_modules/@types'],
    strict: true,
    skipLibCheck: true,
    noEmit: true,
  },
  root,
);

/** Compiles the pages' TypeScript blocks against the built package. Gives their number, and the problems. */
export function compile(blocksByPage) {
  /** The snippets, by a path that exists only for the compiler. */
  const snippets = new Map();
  for (const [page, blocks] of blocksByPage) {
    for (const { language, code, line } of blocks) {
      if (!EXTENSIONS[language]) continue;
      const named = /^ *\/\/ ([\w./[\]-]+\.tsx?)\n/.exec(code)?.[1];
      const isFree = named && !snippets.has(join(root, page, named));
      const path = join(root, page, isFree ? named : `${line}.${EXTENSIONS[language]}`);
      snippets.set(path, { page, code, line });
    }
  }

  const host = ts.createCompilerHost(options);
  host.readFile = (path) => snippets.get(path)?.code ?? ts.sys.readFile(path);
  host.fileExists = (path) => snippets.has(path) || ts.sys.fileExists(path);
  host.directoryExists = (path) => path.includes('.md') || ts.sys.directoryExists(path);
  host.resolveModuleNameLiterals = (literals, importer, _, __, source) =>
    literals.map((literal) => {
      const isPackage = snippets.has(importer) && !literal.text.startsWith('.');
      const origins = isPackage ? PACKAGES.map((folder) => join(root, folder, 'a.ts')) : [importer];
      const mode = ts.getModeForUsageLocation(source, literal, options);
      const results = origins.map((origin) =>
        ts.resolveModuleName(literal.text, origin, options, host, undefined, undefined, mode),
      );
      return results.find(({ resolvedModule }) => resolvedModule) ?? results[0];
    });

  const program = ts.createProgram([...snippets.keys()], options, host);
  const messageOf = ({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n');

  const setUp = [...program.getOptionsDiagnostics(), ...program.getGlobalDiagnostics()];
  const problems = setUp.map(messageOf);
  for (const [path, { page, line }] of snippets) {
    const file = program.getSourceFile(path);
    const found = [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
    ];
    for (const problem of found) {
      const offset = file.getLineAndCharacterOfPosition(problem.start).line;
      problems.push(`${page}:${line + offset}: ${messageOf(problem)}`);
    }
  }
  return { count: snippets.size, problems };
}
