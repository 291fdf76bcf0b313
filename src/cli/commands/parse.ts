// The command `parse`.
import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { preprocess } from '../../preprocess/preprocessor.js';
import { UsageError } from '../../project/errors.js';
import { suggestIncludeFolders } from '../../project/header-hints.js';
import { folderOf } from '../../project/find-sources.js';
import { isHeaderPath } from '../../project/paths.js';
import { hasErrors } from '../../source/diagnostic.js';
import type { SourceFile } from '../../source/file.js';
import { printDiagnostics } from '../../source/format-diagnostic.js';
import { SourceStore } from '../../source/store.js';
import type { TranslationUnit } from '../../syntax/nodes.js';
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
  const includer =
    print && hasErrors(diagnostics) && isHeaderPath(path) ? treeIncluding(file, flags, store) : undefined;
  if (includer) {
    process.stdout.write(Buffer.from(printTree(includer, file), 'latin1'));
    return 0;
  }
  printDiagnostics(suggestIncludeFolders({ root: folderOf(path) }, diagnostics));
  if (!parsed || hasErrors(diagnostics)) return 1;

  if (print) process.stdout.write(Buffer.from(printTree(parsed.tree), 'latin1'));
  else process.stdout.write(`${treeToJson(parsed.tree)}\n`);
  return 0;
}

/** Some headers make sense only where they are included. This looks for such a source in the header's folder. */
function treeIncluding(header: SourceFile, flags: readonly string[], store: SourceStore): TranslationUnit | undefined {
  const folder = dirname(header.path);
  for (const name of readdirSync(folder)
    .filter((each) => /\.c(fa)?$/.test(each))
    .sort()) {
    const source = store.find(join(folder, name));
    const unit = source && preprocess(source, { flags }, store);
    if (!unit?.files.includes(header) || hasErrors(unit.diagnostics)) continue;
    const { tree, diagnostics } = parse(unit);
    if (!hasErrors(diagnostics)) return tree;
  }
  return undefined;
}
