import { readFileSync, realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { DiagnosticError } from './diagnostic.js';
import { SourceFile } from './file.js';

/** All stores share the system's headers, and so the work of lexing and expanding them. */
const systemFiles = new Map<string, SourceFile>();

/** Where the front end gets its files. Each file is read once, and one file is one object whatever path leads to it. */
export class SourceStore {
  private readonly byPath = new Map<string, SourceFile | undefined>();
  private readonly byRealPath = new Map<string, SourceFile>();

  /** `base` answers for every path that this store has not been given a file for. Without it, the disk does. */
  constructor(private readonly base?: SourceStore) {}

  /** Lays a file over the disk, as a migration does with its results before any is written. */
  add(file: SourceFile): SourceFile {
    this.byPath.set(resolve(file.path), file);
    this.byPath.set(file.realPath, file);
    this.byRealPath.set(file.realPath, file);
    return file;
  }

  /** The file at `path`, if there is one. Throws a `DiagnosticError` if it exists but cannot be read. */
  find(path: string, isSystem = false): SourceFile | undefined {
    const absolute = resolve(path);
    if (this.byPath.has(absolute)) return this.byPath.get(absolute);
    const found = this.base ? this.base.find(path, isSystem) : this.read(path, isSystem);
    const file = found && (this.byRealPath.get(found.realPath) ?? found);
    this.byPath.set(absolute, file);
    return file;
  }

  private read(path: string, isSystem: boolean): SourceFile | undefined {
    try {
      const status = statSync(path, { throwIfNoEntry: false });
      if (!status?.isFile()) return undefined;
      const realPath = realpathSync.native(path);
      const key = [path, realPath, status.size, status.mtimeMs].join('\0');
      const known = this.byRealPath.get(realPath) ?? (isSystem ? systemFiles.get(key) : undefined);
      const file = known ?? new SourceFile(path, realPath, readFileSync(path, 'latin1'), isSystem);
      if (file.isSystem) systemFiles.set(key, file);
      this.byRealPath.set(realPath, file);
      return file;
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === 'ENOTDIR') return undefined;
      throw new DiagnosticError({
        id: 'unreadable-file',
        severity: 'error',
        message: `cannot read ${path}: ${message}`,
        notes: [],
      });
    }
  }
}
