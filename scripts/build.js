// Generates the parser and bundles the sources into dist/.
import { existsSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { generateParser } from './generate-parser.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const entryPoints = {
  cli: 'src/cli/main.ts',
  api: 'src/rewrite/api.ts',
  worker: 'src/cli/worker.ts',
  testing: 'src/cli/testing.ts',
};

await generateParser();
rmSync(`${root}dist`, { recursive: true, force: true });
await build({
  absWorkingDir: root,
  entryPoints: Object.fromEntries(Object.entries(entryPoints).filter(([, file]) => existsSync(root + file))),
  outdir: 'dist',
  bundle: true,
  // Shared chunks give a user's codemod the same interned types as the command line has.
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  sourcemap: 'linked',
  sourcesContent: false,
  logLevel: 'warning',
});
