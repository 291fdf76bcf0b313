// Comments that switch codemods off, such as `// cfa-migrate-disable-next-line idioms/loops, compat/*`.
import { remembered } from '../analysis/collections.js';
import { commentsOf } from '../preprocess/lexer.js';
import type { SourceFile, Span } from '../source/file.js';
import type { Outline } from './outline.js';
import { textIn } from './spans.js';

interface Switch {
  readonly region: Span;
  readonly codemods: RegExp;
}

const switchPattern = /\bcfa-migrate-disable-(line|next-line|function|file)\b([^\r\n]*)/;

/** The names or globs, up to a `--` that starts an explanation. None means all. */
function codemodsIn(rest: string): RegExp {
  const names = rest.replace(/\s--.*|\*\/$/, '').match(/[\w*/-]+/g) ?? ['*'];
  return new RegExp(`^(?:${names.join('|').replaceAll('*', '.*')})$`);
}

export class Switches {
  private readonly byFile = new Map<SourceFile, readonly Switch[]>();

  constructor(private readonly outline: () => Outline) {}

  isOff(codemod: string, { file, start }: Span): boolean {
    return remembered(this.byFile, file, () => this.read(file)).some(
      ({ region, codemods }) => region.start <= start && start < region.end && codemods.test(codemod),
    );
  }

  private read(file: SourceFile): Switch[] {
    if (!file.text.includes('cfa-migrate-disable-')) return [];
    return commentsOf(file).flatMap((comment) => {
      const match = switchPattern.exec(textIn(comment));
      const region = match && this.regionOf(match[1], comment);
      return region ? [{ region, codemods: codemodsIn(match[2]) }] : [];
    });
  }

  private regionOf(extent: string, comment: Span): Span | undefined {
    const { file } = comment;
    if (extent === 'file') return { file, start: 0, end: Infinity };
    if (extent === 'function') return this.outline().around(comment) ?? this.outline().after(comment);
    const line = extent === 'line' ? file.lineAt(comment.start) : file.lineAt(comment.end) + 1;
    return { file, start: file.lineStart(line), end: file.lineStart(line + 1) };
  }
}
