import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Diagnostic } from '../source/diagnostic.js';
import { toDisplayText } from '../source/file.js';
import { displayPath } from '../source/format-diagnostic.js';
import { gitRootOf, isInside } from './paths.js';
import { quoteWord } from './shell-words.js';

const mostFoldersSearched = 5000;
const mostSuggestions = 3;

/** Adds to each missing header the `-I` that would find it, if it is in the tree around `root`. */
export function suggestIncludeFolders({ root }: { root: string }, diagnostics: readonly Diagnostic[]): Diagnostic[] {
  let folders: string[] | undefined;
  return diagnostics.map((diagnostic) => {
    const name = diagnostic.id === 'missing-header' ? /["'<]([^"'>]+)["'>]/.exec(diagnostic.message)?.[1] : undefined;
    if (name === undefined) return diagnostic;
    folders ??= foldersNear(root);
    const notes = folders
      .filter((folder) => existsSync(join(folder, toDisplayText(name))))
      .slice(0, mostSuggestions)
      .map((folder) => ({ message: `-I ${quoteWord(displayPath(folder))} would find it` }));
    return { ...diagnostic, notes: [...diagnostic.notes, ...notes] };
  });
}

/** The folders below `root`, then those below its parent, where an `include` often lies, then its repository's. */
function foldersNear(root: string): string[] {
  const found = new Set<string>();
  const outermost = gitRootOf(root) ?? (isInside('.', root) ? process.cwd() : root);
  for (const top of [root, dirname(root), outermost]) {
    const pending = [top];
    for (const folder of pending) {
      if (found.has(folder) || found.size >= mostFoldersSearched) continue;
      found.add(folder);
      for (const subfolder of subfoldersOf(folder)) pending.push(subfolder);
    }
  }
  return [...found];
}

function subfoldersOf(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name))
      .map((entry) => join(folder, entry.name));
  } catch {
    return [];
  }
}
