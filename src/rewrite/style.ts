import { remembered } from '../analysis/collections.js';
import type { SourceFile } from '../source/file.js';
import type { FileStyle } from './codemod.js';

const styles = new WeakMap<SourceFile, FileStyle>();
const sampleSize = 100_000;

export function styleOf(file: SourceFile): FileStyle {
  return remembered(styles, file, () => {
    const sample = file.text.slice(0, sampleSize);
    const count = (pattern: RegExp): number => sample.match(pattern)?.length ?? 0;
    return {
      lineEnd: lineEndAt(file, 0),
      indentation: commonestIndentation(sample),
      padsParentheses: count(/\w ?\( [^\s)]/g) > count(/\w ?\([^\s)]/g),
    };
  });
}

/** What the line after an opening brace most often adds. */
function commonestIndentation(text: string): string {
  const votes = new Map([['    ', 0]]);
  for (const [, outer, inner] of text.matchAll(/^([ \t]*)(?:\S.*)?\{[ \t]*\r?\n(?=([ \t]+)\S)/gm)) {
    const step = inner.startsWith(outer) ? inner.slice(outer.length) : '';
    if (step) votes.set(step, (votes.get(step) ?? 0) + 1);
  }
  return [...votes].reduce((best, vote) => (vote[1] > best[1] ? vote : best))[0];
}

/** The ending of the line that holds `offset`, or of the line before it if that is the last and has none. */
export function lineEndAt(file: SourceFile, offset: number): string {
  const line = file.lineAt(offset);
  const endingBefore = (start: number): string | undefined =>
    /\r\n$|[\r\n]$/.exec(file.text.slice(Math.max(0, start - 2), start))?.[0];
  return endingBefore(file.lineStart(line + 1)) ?? endingBefore(file.lineStart(line)) ?? '\n';
}

export function indentationAt(file: SourceFile, offset: number): string {
  const blanks = /[ \t]*/y;
  blanks.lastIndex = file.lineStart(file.lineAt(offset));
  return blanks.exec(file.text)?.[0] ?? '';
}

export function startsLine(file: SourceFile, offset: number): boolean {
  return (
    offset === textStart(file) || file.lineStart(file.lineAt(offset)) + indentationAt(file, offset).length >= offset
  );
}

/** The offset after a byte order mark. */
export function textStart(file: SourceFile): number {
  return file.text.startsWith('\xEF\xBB\xBF') ? 3 : 0;
}

/** The end of the line, if only blanks and comments lie between `offset` and it. */
export function endOfLineAfter(file: SourceFile, offset: number): number | undefined {
  const rest = /(?:[ \t]|\/\*(?:[^*]|\*(?!\/))*\*\/)*(?:\/\/[^\r\n]*)?(?<!\\)(?=[\r\n]|$)/y;
  rest.lastIndex = offset;
  return rest.test(file.text) ? rest.lastIndex : undefined;
}
