/** The language that a unit is read as. A header takes the dialect of the unit that includes it. */
export type Dialect = 'c' | 'cforall';

/** A range of bytes in a file; `end` is exclusive. */
export interface Span {
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
}

/** A place as people count it: both numbers start at 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** One version of one file. It never changes: a rewrite makes a new `SourceFile`. */
export class SourceFile {
  private lineStarts: number[] | undefined;

  constructor(
    /** The path by which the file was first reached, for messages and `__FILE__`. */
    readonly path: string,
    /** The absolute path without symbolic links, which is the file's identity. */
    readonly realPath: string,
    /** One character for each byte (Latin-1), so that offsets are byte offsets and no encoding is ever guessed. */
    readonly text: string,
    /** Whether the file belongs to the system or to our Cforall library. Such a file is never edited. */
    readonly isSystem: boolean,
  ) {}

  lineAt(offset: number): number {
    const starts = (this.lineStarts ??= findLineStarts(this.text));
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  }

  /** The offset at which a line starts, or the file's length for a line past its end. */
  lineStart(line: number): number {
    return (this.lineStarts ??= findLineStarts(this.text))[line - 1] ?? this.text.length;
  }

  /** The column counts characters where the line is UTF-8, as editors do. */
  positionAt(offset: number): Position {
    const line = this.lineAt(offset);
    const before = toDisplayText(this.text.slice(this.lineStart(line), offset));
    return { line, column: before.replace(/^\uFEFF/, '').length + 1 };
  }
}

function findLineStarts(text: string): number[] {
  const starts = [0];
  for (const match of text.matchAll(/\r\n?|\n/g)) starts.push(match.index + match[0].length);
  return starts;
}

/** Turns byte text into text for people: UTF-8 where it is valid, Latin-1 otherwise. Never written back to a source. */
export function toDisplayText(bytes: string): string {
  if (!/[\x80-\xff]/.test(bytes)) return bytes;
  const decoded = Buffer.from(bytes, 'latin1').toString('utf8');
  return decoded.includes('\uFFFD') ? bytes : decoded;
}

/** Turns ordinary text, such as a path or a command-line argument, into byte text. */
export function toByteText(text: string): string {
  return Buffer.from(text, 'utf8').toString('latin1');
}

export function dialectOf(path: string): Dialect {
  return /\.[ch]fa$/.test(path) ? 'cforall' : 'c';
}
