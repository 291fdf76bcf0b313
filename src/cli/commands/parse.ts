// The command `parse`.
import { preprocess } from '../../preprocess/preprocessor.js';
import { UsageError } from '../../project/errors.js';
import { suggestIncludeFolders } from '../../project/header-hints.js';
import { folderOf } from '../../project/find-sources.js';
import { hasErrors } from '../../source/diagnostic.js';
import { printDiagnostics } from '../../source/format-diagnostic.js';
import { SourceStore } from '../../source/store.js';
import { parse } from '../../syntax/parser.js';
import { printTree, treeToJson } from '../../syntax/print.js';
import type { CompilerOptions } from '../options.js';

export interface ParseOptions extends CompilerOptions {
  readonly print?: boolean;
}

export function parseCommand(path: string, { flags = [], print }: ParseOptions): number {
  const store = new SourceStore();
  const file = store.find(path);
  if (!file) throw new UsageError(`no such file: ${path}`);
  const unit = preprocess(file, { flags }, store);
  const parsed = hasErrors(unit.diagnostics) ? undefined : parse(unit);
  const diagnostics = [...unit.diagnostics, ...(parsed?.diagnostics ?? [])];
  printDiagnostics(suggestIncludeFolders({ root: folderOf(path) }, diagnostics));
  if (!parsed || hasErrors(diagnostics)) return 1;

  if (print) process.stdout.write(Buffer.from(printTree(parsed.tree), 'latin1'));
  else process.stdout.write(`${treeToJson(parsed.tree)}\n`);
  return 0;
}
