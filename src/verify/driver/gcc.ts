import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { causeOf, errorCodeOf, errorDiagnostic } from '../../project/errors.js';
import { DiagnosticError } from '../../source/diagnostic.js';
import { requiredFlags } from './translate.js';

/** Runs gcc on the caller's terminal, and gives its exit status. */
export function runGcc(args: readonly string[]): Promise<number> {
  return new Promise((resolve, reject) => {
    const child = spawn('gcc', args, { stdio: 'inherit' });
    child.on('error', (error) => {
      const cause = errorCodeOf(error) === 'ENOENT' ? 'it is not installed, or not on the PATH' : causeOf(error);
      reject(new DiagnosticError(errorDiagnostic('missing-gcc', `cannot run gcc: ${cause}`)));
    });
    child.on('close', (status) => resolve(status ?? 1));
  });
}

/** Compiles translated C under the name of its source, which is what the linker and the debugger then show. */
export function compileText(text: string, source: string, args: readonly string[], scratch: string): Promise<number> {
  const folder = mkdtempSync(join(scratch, 'unit-'));
  const path = join(folder, basename(source));
  writeFileSync(path, text, 'latin1');
  // gcc checks scopes wrongly for the variables that nested functions share.
  const repairs = args.some((arg) => /^-fsanitize=.*address/.test(arg))
    ? ['-fno-sanitize-address-use-after-scope']
    : [];
  const quiet = ['-w', '-Wno-psabi', '-Ulinux', '-Uunix', `-fdebug-prefix-map=${folder}=${dirname(source)}`];
  // As under the reference, the `__sync` builtins work on 16 bytes.
  const target = process.arch === 'x64' ? ['-mcx16'] : [];
  return runGcc([...requiredFlags, ...target, ...repairs, ...args, ...quiet, '-x', 'c', path]);
}

export async function withScratchFolder<Result>(action: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), 'cfa-migrate-'));
  try {
    return await action(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
