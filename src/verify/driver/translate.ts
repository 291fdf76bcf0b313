import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { findDefects } from '../../analysis/defects.js';
import { emitC } from '../../emit/c-text.js';
import { lowerUnit } from '../../lower/unit.js';
import { preprocess } from '../../preprocess/preprocessor.js';
import { diagnosticAt } from '../../preprocess/token.js';
import type { PreprocessedUnit } from '../../preprocess/unit.js';
import { errorDiagnostic } from '../../project/errors.js';
import { resolveCforall } from '../../resolve/cforall/resolver.js';
import { DiagnosticError, hasErrors, type Diagnostic } from '../../source/diagnostic.js';
import { runtimeFolder } from '../../source/package-root.js';
import type { SourceStore } from '../../source/store.js';
import { parse } from '../../syntax/parser.js';
import { needsDirective, type Needs } from './needs.js';

/** What gcc must be given with the C that we write. As in the reference, signed arithmetic wraps. */
export const requiredFlags: readonly string[] = ['-std=gnu11', '-fexceptions', '-fwrapv'];

export const libraryFolder: string = join(runtimeFolder, 'library');

export interface Translation {
  readonly unit: PreprocessedUnit;
  readonly diagnostics: readonly Diagnostic[];
  /** None if there is an error. The text is byte text. */
  readonly output: { readonly text: string; readonly needs: Needs } | undefined;
}

export function preprocessPath(path: string, flags: readonly string[], store: SourceStore): PreprocessedUnit {
  const file = store.find(path);
  if (!file) throw new DiagnosticError(errorDiagnostic('missing-file', `${path}: no such file`));
  return preprocess(file, { flags }, store, 'cforall');
}

/** Cforall to C, in this process. `flags` are those of a `Configuration`. */
export function translateFile(path: string, flags: readonly string[], store: SourceStore): Translation {
  const unit = preprocessPath(path, flags, store);
  const diagnostics = withLackingHeaders(unit.diagnostics);
  const failed = { unit, diagnostics, output: undefined };
  const goesOn = (found: readonly Diagnostic[]): boolean => {
    for (const diagnostic of found) diagnostics.push(diagnostic);
    return !hasErrors(diagnostics);
  };
  if (hasErrors(diagnostics)) return failed;
  const parsed = parse(unit);
  if (!goesOn(parsed.diagnostics)) return failed;
  const resolved = resolveCforall(parsed.tree);
  if (!goesOn(resolved.diagnostics)) return failed;
  goesOn(findDefects(parsed.tree).map(({ id, node, message }) => diagnosticAt(node, 'warning', id, message)));
  const resolutionCount = resolved.diagnostics.length;
  const lowered = lowerUnit(resolved, unit.file.realPath.startsWith(libraryFolder));
  // Bodies in system headers are resolved only when lowering asks for them.
  if (!goesOn([...resolved.diagnostics.slice(resolutionCount), ...lowered.diagnostics])) return failed;

  const needs = { libraries: librariesOf(unit), executableStack: lowered.usesTrampolines };
  const preface = [
    `/* Translated from Cforall. Compile with gcc ${requiredFlags.join(' ')}. */`,
    ...needsDirective(needs),
  ];
  return { unit, diagnostics, output: { text: emitC(lowered, preface), needs } };
}

/** A header that we lack does not stop parsing, but it stops translation. All of concurrency gets one error. */
function withLackingHeaders(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const [, ...repeated] = diagnostics.filter(
    ({ id, message }) => id === 'unsupported-header' && message.includes('concurrency'),
  );
  return diagnostics.flatMap((each) => {
    if (each.id !== 'unsupported-header') return each;
    return repeated.includes(each) ? [] : { ...each, severity: 'error' as const };
  });
}

/** Each of our headers `NAME.hfa` may have its definitions in a `NAME.cfa`. */
function librariesOf({ files }: PreprocessedUnit): string[] {
  return files
    .filter(({ realPath }) => realPath.startsWith(runtimeFolder) && realPath.endsWith('.hfa'))
    .map(({ realPath }) => basename(realPath, '.hfa'))
    .filter((name) => existsSync(join(libraryFolder, `${name}.cfa`)));
}
