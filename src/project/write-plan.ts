// Compares what a run wants on disk with what is there. Every obstacle is found before any file changes.
import { accessSync, constants, existsSync, readFileSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Diagnostic } from '../source/diagnostic.js';
import { displayPath } from '../source/format-diagnostic.js';
import { causeOf, errorDiagnostic } from './errors.js';
import { entryAt, foldersUpFrom } from './paths.js';
import type { Project } from './project.js';
import { contentAt, isInTerritory, type Content, type Territory } from './transaction.js';

export interface WriteRequest {
  readonly territory: Territory;
  readonly contents: readonly Content[];
  readonly removals: readonly string[];
  /** The inputs. A read-only one is never rewritten, whereas a result is read-only just because its original was. */
  readonly sources: ReadonlySet<string>;
  /** Whether a different file at this path may be overwritten. */
  mayOverwrite(path: string): boolean;
}

export interface WritePlan {
  readonly writes: readonly Content[];
  readonly removals: readonly string[];
  readonly obstacles: readonly Diagnostic[];
}

export function planWrites(request: WriteRequest): WritePlan {
  const writes = request.contents.filter((content) => !isUpToDate(content));
  const obstacles = [
    ...writes.map((content) => obstacleToWriting(content, request)),
    ...request.removals.map((path) => obstacleInFolder(dirname(path))),
  ].filter((obstacle) => obstacle !== undefined);
  return { writes, removals: request.removals, obstacles };
}

/** An error for each source that is no longer what was analysed. */
export function staleSources(project: Project): Diagnostic[] {
  return [...project.locations]
    .filter(([file, path]) => !existsSync(path) || readFileSync(path, 'latin1') !== file.text)
    .map(([file]) => errorDiagnostic('stale-source', `${file.path} changed while it was being migrated; run again`));
}

function isUpToDate({ path, text, isLink = false }: Content): boolean {
  try {
    const present = contentAt(path);
    return present?.text === text && (present.isLink ?? false) === isLink;
  } catch {
    return false;
  }
}

function obstacleToWriting({ path, isLink }: Content, request: WriteRequest): Diagnostic | undefined {
  const refusal = (id: string, cause: string): Diagnostic =>
    errorDiagnostic(id, `cannot write ${displayPath(path)}: ${cause}`);
  if (!isInTerritory(request.territory, path)) return refusal('outside-folder', 'it lies outside the chosen folder');
  const present = entryAt(path);
  if (present?.isDirectory()) return refusal('unwritable', 'it is a folder');
  if (present && !request.mayOverwrite(path)) {
    return refusal('output-exists', 'it exists with other content; --force overwrites it');
  }
  if (present?.isSymbolicLink() && !isLink) return refusal('unwritable', 'it is a symbolic link, which would be lost');
  const isReadOnly = present !== undefined && (present.mode & constants.S_IWUSR) === 0;
  if (isReadOnly && request.sources.has(path)) return refusal('unwritable', 'it is read-only');
  return obstacleInFolder(dirname(path));
}

/** The folder need not exist, if it can be made. */
export function obstacleInFolder(folder: string): Diagnostic | undefined {
  const existing = foldersUpFrom(folder).find((candidate) => entryAt(candidate)) ?? folder;
  try {
    if (!statSync(existing).isDirectory()) throw new Error('it is not a folder');
    accessSync(existing, constants.W_OK | constants.X_OK);
    return undefined;
  } catch (error) {
    return errorDiagnostic('unwritable', `cannot write in ${displayPath(existing)}: ${causeOf(error)}`);
  }
}
