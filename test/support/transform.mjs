// Jest's transformer. It only strips types: `npm run typecheck` and `npm run test:types` check them.
import { transformSync } from 'esbuild';

export default {
  process: (source, sourcefile) =>
    transformSync(source, {
      sourcefile,
      loader: 'ts',
      format: 'esm',
      target: 'es2022',
      sourcemap: 'inline',
      tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
    }),
};
