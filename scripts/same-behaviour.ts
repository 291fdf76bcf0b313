// Builds a one-file C program with gcc, migrates it in this process, builds the result and runs both.
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { compatCodemods } from '../codemods/compat/index.js';
import { migrate } from '../src/rewrite/engine.js';
import type { Span } from '../src/source/file.js';
import { SourceStore } from '../src/source/store.js';
import { requiredFlags, translateFile } from '../src/verify/driver/translate.js';
import { succeed } from './real-projects/tools.js';

const outputLimit = 2 ** 28;

function failOn(step: string, problems: readonly { readonly message: string; readonly span?: Span }[]): void {
  const lines = problems.map(({ message, span }) => `${span?.file.path}:${span?.file.lineAt(span.start)}: ${message}`);
  if (lines.length > 0) throw new Error(`${step} failed:\n${lines.slice(0, 20).join('\n')}`);
}

/** None if the program fails, or is still running after the time limit. */
export function originalOutput(source: string, seconds: number): string | undefined {
  const program = join(dirname(source), 'original');
  succeed('gcc', ['gcc', '-w', '-fwrapv', source, '-o', program, '-lm']);
  const { status, stdout } = spawnSync(program, { timeout: seconds * 1000, maxBuffer: outputLimit });
  return status === 0 ? stdout.toString('latin1') : undefined;
}

/** Writes the program and its headers to the folder `cfa` beside it, and returns the new path. */
export function migrateProgram(source: string): string {
  const store = new SourceStore();
  const file = store.find(source);
  if (!file) throw new Error(`${source} is missing`);
  const result = migrate({ store, units: [{ file, configuration: { flags: [] } }], codemods: compatCodemods });
  failOn('migrating', [...result.diagnostics.filter(({ severity }) => severity === 'error'), ...result.manualEdits]);
  const folder = join(dirname(source), 'cfa');
  mkdirSync(folder, { recursive: true });
  for (const { path, text } of [...result.files, ...result.supportFiles])
    writeFileSync(join(folder, basename(path)), text, 'latin1');
  return join(folder, `${basename(source)}fa`);
}

/** Without a compiler's command, our own translator and gcc build it. */
export function migratedOutput(source: string, seconds: number, compiler?: readonly string[]): string {
  const program = join(dirname(source), 'migrated');
  if (compiler) succeed(compiler[0], [...compiler, '-w', source, '-o', program, '-lm']);
  else {
    const { output, diagnostics } = translateFile(source, [], new SourceStore());
    failOn(
      'translating',
      diagnostics.filter(({ severity }) => severity === 'error'),
    );
    writeFileSync(`${program}.c`, output?.text ?? '', 'latin1');
    succeed('gcc', ['gcc', '-w', ...requiredFlags, `${program}.c`, '-o', program, '-lm']);
  }
  return succeed('the migrated program', [program], { timeout: seconds * 1000 });
}
