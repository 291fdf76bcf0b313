import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { causeOf, errorCodeOf, errorDiagnostic } from '../../project/errors.js';
import { DiagnosticError } from '../../source/diagnostic.js';
import { requiredFlags } from './translate.js';

/** Runs gcc on the caller's terminal, and gives its exit status. */
export function runGcc(args: readonly string[], input: number | 'inherit' = 'inherit'): Promise<number> {
  return new Promise((resolve, reject) => {
    const child = spawn('gcc', args, { stdio: [input, 'inherit', 'inherit'] });
    child.on('error', (error) => {
      const cause = errorCodeOf(error) === 'ENOENT' ? 'it is not installed, or not on the PATH' : causeOf(error);
      reject(new DiagnosticError(errorDiagnostic('missing-gcc', `cannot run gcc: ${cause}`)));
    });
    child.on('close', (status) => resolve(status ?? 1));
  });
}

/** Compiles translated C. It arrives as standard input, which keeps the scratch folder's name out of the object. */
export function compileText(text: string, args: readonly string[], scratch: string): Promise<number> {
  const path = join(scratch, `${randomUUID()}.c`);
  writeFileSync(path, text, 'latin1');
  const input = openSync(path, 'r');
  // gcc checks scopes wrongly for the variables that nested functions share.
  const repairs = args.some((arg) => /^-fsanitize=.*address/.test(arg))
    ? ['-fno-sanitize-address-use-after-scope']
    : [];
  return runGcc(
    [...requiredFlags, ...repairs, ...args, '-w', '-Wno-psabi', '-Ulinux', '-Uunix', '-x', 'c', '-'],
    input,
  ).finally(() => closeSync(input));
}

export async function withScratchFolder<Result>(action: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), 'cfa-migrate-'));
  try {
    return await action(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
