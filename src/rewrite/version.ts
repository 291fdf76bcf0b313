// The project as it stands between rounds. Nothing is written: new texts are laid over the disk.
import { resolve } from 'node:path';
import { forgetTokens } from '../preprocess/lexer.js';
import { SourceFile, type Span } from '../source/file.js';
import { SourceStore } from '../source/store.js';
import type { UnitInput } from './migration.js';
import type { PrintedFile } from './printer.js';

interface Ancestry {
  readonly older: SourceFile;
  readonly olderOffset: PrintedFile['olderOffset'];
}

const ancestries = new WeakMap<SourceFile, Ancestry>();

/** The bytes of the original file that a span of any later version stands for. */
export function originalSpan(span: Span): Span {
  let { file, start, end } = span;
  for (let ancestry = ancestries.get(file); ancestry; ancestry = ancestries.get(file)) {
    const olderStart = ancestry.olderOffset(start);
    end = end > start ? Math.max(olderStart, ancestry.olderOffset(end - 1)) + 1 : olderStart;
    [file, start] = [ancestry.older, olderStart];
  }
  return { file, start: Math.min(start, file.text.length), end: Math.min(end, file.text.length) };
}

export function originalOf(file: SourceFile): SourceFile {
  const ancestry = ancestries.get(file);
  return ancestry ? originalOf(ancestry.older) : file;
}

/** Gives `suffix` to the name, and the printed text to the file. */
export function nextVersionOf(older: SourceFile, printed: PrintedFile | undefined, suffix = ''): SourceFile {
  const file = new SourceFile(older.path + suffix, older.realPath + suffix, printed?.text ?? older.text, false);
  forgetTokens(older);
  ancestries.set(file, { older, olderOffset: printed?.olderOffset ?? ((offset) => offset) });
  return file;
}

export class Version extends SourceStore {
  private readonly byOriginal: ReadonlyMap<SourceFile, SourceFile>;

  constructor(
    private readonly disk: SourceStore,
    /** The project's own files. */
    readonly files: readonly SourceFile[],
    readonly supportFiles: readonly SourceFile[] = [],
  ) {
    super(disk);
    this.byOriginal = new Map(files.map((file) => [originalOf(file), file]));
    for (const file of supportFiles) this.add(file);
  }

  /** A migrated file is found by every path that led to its original, with the new extension. */
  override find(path: string, isSystem = false): SourceFile | undefined {
    const original = /\.[ch]fa$/.test(path) ? this.disk.find(path.slice(0, -2), isSystem) : undefined;
    const migrated = original && this.byOriginal.get(original);
    if (migrated && migrated.path !== original.path) return migrated;
    const found = super.find(path, isSystem);
    const current = found && this.byOriginal.get(found);
    return current && current.path === found.path ? current : found;
  }

  /** The version here of a file from any other version. */
  current(file: SourceFile): SourceFile {
    return this.byOriginal.get(originalOf(file)) ?? file;
  }

  /** A unit as it is compiled here, where a header that an option forces in may have a new name too. */
  currentInput({ file, configuration }: UnitInput): UnitInput {
    const flags = configuration.flags.map((flag) => {
      const path = /^-(?:include|imacros)(.+\.h)$/.exec(flag)?.[1];
      const folders = configuration.flags.filter((each) => each.startsWith('-I')).map((each) => each.slice(2));
      const header = path && ['.', ...folders].map((folder) => this.disk.find(resolve(folder, path))).find(Boolean);
      return header && this.current(header).path !== header.path ? `${flag}fa` : flag;
    });
    return { file: this.current(file), configuration: { ...configuration, flags } };
  }

  /** The same texts, as the objects that `other` has for them, so that what has read those need not read again. */
  reusing(other: Version): Version {
    return this.next((file) => (other.current(file).text === file.text ? other.current(file) : file), []);
  }

  next(change: (file: SourceFile) => SourceFile, supportFiles: readonly SourceFile[]): Version {
    const byPath = new Map([...this.supportFiles, ...supportFiles].map((file) => [file.realPath, file]));
    return new Version(this.disk, this.files.map(change), [...byPath.values()]);
  }
}
