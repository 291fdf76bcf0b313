// Writes patches in git's format. Everything here is byte text, so that a patch holds the sources' own bytes.
import { relative } from 'node:path';
import { toByteText } from '../source/file.js';
import { paint, type Style } from '../source/terminal.js';
import { diffHunks, type DiffLine } from './line-diff.js';
import { gitRootOf, isInside } from './paths.js';

/** For a link, the texts are the targets. A file without an old path is new. */
export interface FileChange {
  readonly oldPath: string | undefined;
  readonly newPath: string;
  readonly oldText: string;
  readonly newText: string;
  readonly isLink?: boolean;
}

const lineStyles: Partial<Record<DiffLine['mark'], Style>> = { '-': 'red', '+': 'green' };

/** The folder that a patch's paths start from. Anywhere in a repository, `git apply` reads them from its top. */
export function patchBase(root: string): string {
  const here = gitRootOf('.') ?? process.cwd();
  return isInside(here, root) ? here : (gitRootOf(root) ?? root);
}

/** Nothing, if the file keeps its name and its text. */
export function formatPatch(change: FileChange, base: string, colour: boolean = false): string {
  const { oldPath, newPath, oldText, newText } = change;
  if (oldPath === newPath && oldText === newText) return '';
  const name = (prefix: string, path: string): string => quotePath(prefix + relative(base, path));
  // A tab tells where a name with spaces ends.
  const label = (prefix: string, path: string): string => name(prefix, path).replace(/^[^"]* [^"]*$/, '$&\t');

  const head = [`diff --git ${name('a/', oldPath ?? newPath)} ${name('b/', newPath)}`];
  if (oldPath === undefined) head.push(`new file mode ${change.isLink ? '120000' : '100644'}`);
  else if (oldPath !== newPath) {
    if (oldText === newText) head.push('similarity index 100%');
    head.push(`rename from ${name('', oldPath)}`, `rename to ${name('', newPath)}`);
  }
  const hunks = diffHunks(oldText, newText);
  if (hunks.length > 0) {
    head.push(`--- ${oldPath === undefined ? '/dev/null' : label('a/', oldPath)}`, `+++ ${label('b/', newPath)}`);
  }
  return [...head.map((line) => `${paint(line, 'bold', colour)}\n`), formatHunks(hunks, colour)].join('');
}

export function formatHunks(hunks: readonly (readonly DiffLine[])[], colour: boolean): string {
  return hunks
    .map(
      (hunk) => `${paint(hunkHeading(hunk), 'cyan', colour)}\n${hunk.map((line) => formatLine(line, colour)).join('')}`,
    )
    .join('');
}

function hunkHeading(hunk: readonly DiffLine[]): string {
  const range = (start: number, absentMark: string): string => {
    const count = hunk.filter((line) => line.mark !== absentMark).length;
    return `${count === 0 ? start - 1 : start},${count}`;
  };
  return `@@ -${range(hunk[0].oldNumber, '+')} +${range(hunk[0].newNumber, '-')} @@`;
}

function formatLine({ mark, text }: DiffLine, colour: boolean): string {
  const isEnded = text.endsWith('\n');
  const line = mark + (isEnded ? text.slice(0, -1) : text);
  const style = lineStyles[mark];
  return `${style ? paint(line, style, colour) : line}\n${isEnded ? '' : '\\ No newline at end of file\n'}`;
}

function quotePath(path: string): string {
  const bytes = toByteText(path);
  const escaped = bytes.replace(/[^ -~]|["\\]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`);
  return escaped === bytes ? bytes : `"${escaped}"`;
}
