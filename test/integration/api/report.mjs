// Describes the public API from the built declarations: what each entry point exports, and every
// declaration that those exports lead to, exported or not.
import { join, relative } from 'node:path';
import ts from 'typescript';
import { entryPoints } from '../../../scripts/entry-points.mjs';
import { root } from '../package/run.mjs';

const built = join(root, 'dist/esm');
const pathOf = ({ module }) => join(built, `${module}.d.ts`);
const program = ts.createProgram(entryPoints.map(pathOf), {
  module: ts.ModuleKind.NodeNext,
  types: [],
});
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const resolve = (symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
const compare = (a, b) => (a < b ? -1 : Number(a > b));
const codeBlock = (lines) => ['```ts', ...lines, '```'].join('\n');

const isHidden = (node) =>
  (ts.isClassElement(node) || ts.isTypeElement(node)) &&
  ((node.name && ts.isPrivateIdentifier(node.name)) ||
    ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private ||
    ts.getJSDocTags(node).some((tag) => tag.tagName.text === 'internal'));

/** The text of each top-level statement that a user can reach. */
const reached = new Map();

function reach(symbol) {
  for (const declaration of resolve(symbol).declarations ?? []) {
    const statement = ts.isVariableDeclaration(declaration)
      ? declaration.parent.parent
      : declaration;
    const file = statement.getSourceFile();
    if (statement.parent !== file || !file.fileName.startsWith(built) || reached.has(statement))
      continue;

    const entry = {
      module: relative(built, file.fileName).replace(/\.d\.ts$/, ''),
      name: resolve(symbol).name,
    };
    reached.set(statement, entry);
    entry.text = printer.printNode(ts.EmitHint.Unspecified, publicPartOf(statement), file);
  }
}

/** Drops hidden members, and reaches whatever the rest names. */
function publicPartOf(node) {
  // The lists of exports say what is exported; a module's own `export` does not.
  if (isHidden(node) || node.kind === ts.SyntaxKind.ExportKeyword) return undefined;
  const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
  if (symbol) reach(symbol);
  return ts.visitEachChild(node, publicPartOf, undefined);
}

function describeEntryPoint(entryPoint) {
  const module = checker.getSymbolAtLocation(program.getSourceFile(pathOf(entryPoint)));
  const exported = checker.getExportsOfModule(module).sort((a, b) => compare(a.name, b.name));
  exported.forEach(reach);
  const names = exported.map((symbol) => {
    const isValue =
      resolve(symbol).flags & ts.SymbolFlags.Value &&
      !symbol.declarations.some(ts.isTypeOnlyExportDeclaration);
    return isValue ? symbol.name : `type ${symbol.name}`;
  });
  return `### ${entryPoint.specifier}\n\n${codeBlock([`export { ${names.join(', ')} };`])}`;
}

const exportLists = entryPoints
  .toSorted((a, b) => compare(a.specifier, b.specifier))
  .map(describeEntryPoint);

const declarations = [...reached.values()].sort((a, b) => compare(a.name, b.name));
const modules = [...new Set(declarations.map(({ module }) => module))].sort().map((module) => {
  const texts = declarations.filter((each) => each.module === module).map(({ text }) => text);
  return `### ${module}\n\n${codeBlock(texts)}`;
});

export const report = [
  '# The public API',
  'Written by `npm run test:integration -- api --write`, and checked by `npm run test:integration -- api`.',
  '## Exports',
  ...exportLists,
  '## Declarations',
  'A declaration that no list above names cannot be imported, but is part of a public type.',
  ...modules,
].join('\n\n');
