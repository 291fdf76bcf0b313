import { writeFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { causeOf, errorDiagnostic, UsageError } from '../../project/errors.js';
import { suggestIncludeFolders } from '../../project/header-hints.js';
import { realPathOf } from '../../project/paths.js';
import { DiagnosticError, type Diagnostic } from '../../source/diagnostic.js';
import { formatDiagnostics } from '../../source/format-diagnostic.js';

/** Without a path, or for `-`, it goes to standard output. */
export function writeOutput(path: string | undefined, bytes: Buffer): void {
  if (path === undefined || path === '-') return void process.stdout.write(bytes);
  try {
    writeFileSync(path, bytes);
  } catch (error) {
    throw new DiagnosticError(errorDiagnostic('unwritable', `cannot write ${path}: ${causeOf(error)}`));
  }
}

export function refuseOverwritingInput(output: string | undefined, inputs: readonly string[]): void {
  if (output !== undefined && inputs.some((input) => realPathOf(input) === realPathOf(output)))
    throw new UsageError(`the output ${output} is also an input`);
}

export function messagesFor(source: string, diagnostics: readonly Diagnostic[]): string {
  return formatDiagnostics(suggestIncludeFolders({ root: dirname(resolve(source)) }, diagnostics));
}

export function withExtension(path: string, extension: string): string {
  return path.replace(/(\.[^./]*)?$/, extension);
}

/** The name that gcc gives to what it makes of a source, in the current folder. */
export function defaultOutput(source: string, extension: string): string {
  return withExtension(basename(source), extension);
}
