// Generates the parser and bundles the sources into dist/.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { build } from 'esbuild';
import { generateParser } from './generate-parser.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const common = {
  absWorkingDir: root,
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20',
  sourcemap: 'linked',
  sourcesContent: false,
  logLevel: 'warning',
};

/** The modules that Node loads: the entry point, and what other packages import. */
function buildModules() {
  const entryPoints = { cli: 'src/cli/main.ts', api: 'src/rewrite/api.ts', testing: 'src/cli/testing.ts' };
  return build({
    ...common,
    entryPoints: Object.fromEntries(Object.entries(entryPoints).filter(([, file]) => existsSync(root + file))),
    // Shared chunks give a codemod under test the same interned types as the tester has.
    splitting: true,
    format: 'esm',
    packages: 'external',
  });
}

/** All that the commands run, with the libraries that every run needs, as one function for src/cli/launcher.ts. */
async function buildWorker() {
  await Promise.all([
    build({ ...common, entryPoints: ['src/cli/launcher.ts'], format: 'cjs', outExtension: { '.js': '.cjs' } }),
    build({
      ...common,
      entryPoints: ['src/cli/worker.ts'],
      format: 'cjs',
      external: ['ajv', 'esbuild'],
      supported: { 'dynamic-import': false },
      define: { 'import.meta.url': 'moduleUrl' },
      banner: { js: `(function (require, moduleUrl) { 'use strict';` },
      footer: { js: '})' },
    }),
  ]);

  // V8 compiles a function when it is first called, so a cache of all of them takes this flag. It must be back at its
  // default when the cache is made, or V8 would reject that in a run without it.
  setFlagsFromString('--no-lazy');
  const script = new Script(readFileSync(`${root}dist/worker.js`, 'utf8'), { filename: 'dist/worker.js' });
  setFlagsFromString('--lazy');
  writeFileSync(`${root}dist/worker.bytecode`, script.createCachedData());
}

await generateParser();
rmSync(`${root}dist`, { recursive: true, force: true });
await Promise.all([buildModules(), buildWorker()]);
