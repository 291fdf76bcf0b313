// Migrates a C program in this process, and runs it before and after.
import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { builtinCodemods } from '../../codemods/index.js';
import type { Codemod } from '../../src/rewrite/api.js';
import { SourceFile } from '../../src/source/file.js';
import { SourceStore } from '../../src/source/store.js';
import { withScratchFolder } from '../../src/verify/driver/gcc.js';
import { runProcess } from '../../src/verify/processes.js';
import { outputOf } from '../lower/harness.js';
import { run, type Outcome } from '../rewrite/harness.js';

/** Texts by file name. */
export type Program = Readonly<Record<string, string>>;

/** Without this, a program that reads a local before writing it could pass by luck. */
const poison = '-ftrivial-auto-var-init=pattern';

export const defaultCodemods: readonly Codemod[] = builtinCodemods.filter(({ isDefault }) => isDefault !== false);

/** The compat codemods and the named idioms. */
export function withIdioms(...names: readonly string[]): Codemod[] {
  return builtinCodemods.filter(({ name, stage }) => stage === 'compat' || names.includes(name));
}

export function migrated(program: Program, codemods: readonly Codemod[] = defaultCodemods): Outcome {
  const outcome = run(program, codemods, { keepC: false });
  const problems = [...outcome.diagnostics, ...outcome.manualEdits].map(({ message }) => message);
  assert.deepEqual(problems, []);
  return outcome;
}

export function outputOfC(program: Program, flags: readonly string[] = []): Promise<string> {
  return withScratchFolder(async (folder) => {
    for (const [name, text] of Object.entries(program)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), text, 'latin1');
    }
    const sources = Object.keys(program).filter((name) => name.endsWith('.c'));
    const build = await runProcess(['gcc', '-w', ...flags, ...sources, '-lm'], folder);
    assert.equal(build.stderr, '');
    const { status, stdout } = await runProcess(['./a.out'], folder, 60_000);
    assert.equal(status, 0);
    return stdout;
  });
}

/** `definitions` are `-D` options, which must reach our preprocessor. */
export function outputOfMigrated(
  { files, supportFiles }: Outcome,
  definitions: readonly string[] = [],
): Promise<string> {
  const store = new SourceStore();
  const prefix = definitions
    .map((flag) => `#define ${flag.slice(2).replace(/=|$/, ' ')}${flag.includes('=') ? '' : '1'}\n`)
    .join('');
  const isUnit = (path: string): boolean => path.endsWith('.cfa');
  for (const { path, text } of [...files, ...supportFiles])
    store.add(new SourceFile(path, path, isUnit(path) ? prefix + text : text, false));
  return outputOf(files.map(({ path }) => path).filter(isUnit), [poison, '-w'], store);
}
