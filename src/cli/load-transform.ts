// Loads a user's codemod.
//
// It is bundled first. That compiles TypeScript, takes both module systems, and lets 'cfa-migrate' mean the running
// copy of this package wherever the file lies, so that the codemod sees the same types as the engine.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import { build, type BuildFailure } from 'esbuild';
import { causeOf, UsageError } from '../project/errors.js';
import * as api from '../rewrite/api.js';
import type { Codemod } from '../rewrite/codemod.js';
import { SourceFile } from '../source/file.js';
import { displayPath } from '../source/format-diagnostic.js';

export async function loadTransforms(paths: readonly string[]): Promise<Codemod[]> {
  const codemods: Codemod[] = [];
  for (const path of new Set(paths.map((given) => resolve(given)))) {
    if (!existsSync(path)) throw new UsageError(`no such codemod file: ${displayPath(path)}`);
    const exported = evaluate(await bundle(path), path);
    codemods.push(...[exported].flat().map((value) => asCodemod(value, path)));
  }
  return codemods;
}

async function bundle(path: string): Promise<string> {
  try {
    const { outputFiles } = await build({
      entryPoints: [path],
      bundle: true,
      write: false,
      format: 'cjs',
      platform: 'node',
      target: 'node20',
      packages: 'external',
      external: ['cfa-migrate'],
      tsconfigRaw: {},
      define: { 'import.meta.url': JSON.stringify(pathToFileURL(path)) },
      logLevel: 'silent',
    });
    return outputFiles[0].text;
  } catch (error) {
    const { text = causeOf(error), location } = (error as Partial<BuildFailure>).errors?.[0] ?? {};
    const message = `cannot load ${displayPath(path)}: ${text}`;
    if (!location) throw new UsageError(message);
    const file = new SourceFile(location.file, resolve(location.file), readFileSync(location.file, 'latin1'), false);
    const start = file.lineStart(location.line) + location.column;
    throw new UsageError(message, { file, start, end: start + location.length });
  }
}

function evaluate(script: string, path: string): unknown {
  const requireNearby = createRequire(path);
  const require = (name: string): unknown => (name === 'cfa-migrate' ? api : requireNearby(name));
  const module: { exports: { default?: unknown } } = { exports: {} };
  const scope = { module, exports: module.exports, require, __filename: path, __dirname: dirname(path) };
  try {
    compileFunction(script, Object.keys(scope), { filename: path })(...Object.values(scope));
    return module.exports.default ?? module.exports;
  } catch (error) {
    throw new UsageError(`cannot load ${displayPath(path)}: ${causeOf(error).split('\n')[0]}`);
  }
}

/** A bare function is a codemod's `plan`, and the file gives it its name. */
function asCodemod(value: unknown, path: string): Codemod {
  const given = (typeof value === 'function' ? { plan: value } : (value ?? {})) as Partial<Codemod>;
  if (typeof given.plan !== 'function') {
    throw new UsageError(`${displayPath(path)} must export a codemod: export default defineCodemod({ name, plan })`);
  }
  const name = basename(path).replace(/\.[cm]?[jt]s$/, '');
  return { name, description: `The codemod in ${basename(path)}.`, ...given, plan: given.plan.bind(given) };
}
