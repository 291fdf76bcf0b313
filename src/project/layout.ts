// Decides where each file of a result goes: beside its original, or into a tree of its own.
import { statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import type { MigrationResult } from '../rewrite/migration.js';
import { toByteText, type SourceFile } from '../source/file.js';
import { mapFlagPaths } from './flags.js';
import { includeClosure } from './includes.js';
import type { FileChange } from './patch.js';
import { cforallPathOf, commonFolder, inRealFolder, isInside, realPathOf } from './paths.js';
import type { Project } from './project.js';
import { contentAt, type Content } from './transaction.js';

export interface Layout {
  /** The top of the migrated tree. */
  readonly root: string;
  readonly contents: readonly Content[];
  /** Where a path among the sources lies in the migrated tree. */
  place(path: string): string;
  /** Where a source ends up. */
  pathOf(file: SourceFile): string;
  /** A unit's flags, pointing into the migrated tree. */
  flagsOf(flags: readonly string[]): string[];
}

/** Each file of the result with its original, all as they would lie among the sources. */
export function fileChanges(project: Project, result: MigrationResult): FileChange[] {
  const sources = result.files.map(({ original, path, text }) => {
    const oldPath = project.locations.get(original) ?? original.realPath;
    const newPath = path === original.path ? oldPath : cforallPathOf(oldPath);
    return { oldPath, newPath, oldText: original.text, newText: text };
  });
  const newPaths = new Map(sources.map(({ oldPath, newPath }) => [oldPath, newPath]));
  const links = project.links.flatMap(({ path, target }) => {
    const newTarget = newPaths.get(target) ?? target;
    if (newTarget === target || cforallPathOf(path) === path) return [];
    const texts = { oldText: contentAt(path)?.text ?? '', newText: linkText(path, newTarget) };
    return [{ oldPath: path, newPath: cforallPathOf(path), ...texts, isLink: true }];
  });
  const added = result.supportFiles.map(({ path, text }) => {
    return { oldPath: undefined, newPath: inRealFolder(path), oldText: '', newText: text };
  });
  return [...sources, ...links, ...added];
}

export function layOutInPlace(project: Project, changes: readonly FileChange[]): Layout {
  const newPaths = new Map(changes.map(({ oldPath, newPath }) => [oldPath, newPath]));
  const newPathOf = (path: string): string => newPaths.get(path) ?? path;
  return {
    root: project.root,
    contents: changes.filter((change) => !isUnchanged(change)).map(contentOf),
    place: (path) => path,
    pathOf: (file) => newPathOf(project.locations.get(file) ?? file.realPath),
    flagsOf: (flags) => mapFlagPaths(flags, (path) => newPathOf(realPathOf(path))),
  };
}

/**
 * A complete tree under `folder`. If the sources include a file from above their own folders, as `../inc/u.h`, the
 * tree starts that much higher, so that the file has its place inside. Folders that only `-I` leads to stay outside.
 */
export function layOutInFolder(project: Project, result: MigrationResult, folder: string): Layout {
  const changes = fileChanges(project, result);
  const companions = companionFiles(project, result, changes);
  const top = commonFolder([project.root, ...companions.map(({ path }) => dirname(path))]);
  const moved = (path: string): string => join(folder, relative(top, path));

  const migrated = [...changes.map(contentOf), ...companions];
  const holders = new Set(migrated.flatMap(({ path }) => foldersBetween(top, path)));
  const present = new Set([...holders, ...migrated.map(({ path }) => path)]);
  const links = project.links
    .filter(({ path, target }) => present.has(target) && !present.has(path))
    .map(({ path, target }) => ({ path, text: linkText(path, target), isLink: true }));

  const inPlace = layOutInPlace(project, changes);
  return {
    root: folder,
    contents: [...migrated, ...links].map((content) => ({ ...content, path: moved(content.path) })),
    place: moved,
    pathOf: (file) => moved(inPlace.pathOf(file)),
    flagsOf: (flags) => mapFlagPaths(inPlace.flagsOf(flags), (path) => (present.has(path) ? moved(path) : path)),
  };
}

/** The originals that must outlive `--replace`: public headers, and headers that unmigrated C includes. */
export function originalsStillNeeded(project: Project): Set<string> {
  const publicHeaders = [...project.publicHeaders].flatMap((file) => project.locations.get(file) ?? []);
  const users = [...publicHeaders, ...project.skipped.map(({ path }) => path)];
  return new Set([...includeClosure(users, project.includeFolders).keys()].flatMap((path) => [path, realPathOf(path)]));
}

export function isUnchanged(change: FileChange): boolean {
  return change.oldPath === change.newPath && change.oldText === change.newText;
}

/** The files that the tree needs as they are. */
function companionFiles(project: Project, result: MigrationResult, changes: readonly FileChange[]): Content[] {
  const sources = new Set(project.locations.values());
  const isOurs = (path: string): boolean => isInside(project.root, path);
  const isSource = (path: string): boolean => sources.has(path) || sources.has(realPathOf(path));
  const placeOf = (path: string): string => (isOurs(inRealFolder(path)) ? inRealFolder(path) : resolve(path));
  const searched = project.includeFolders.map(realPathOf).filter(isOurs);

  const foreign = result.foreignFiles.map((file) => placeOf(file.path)).filter(isOurs);
  const reached = [...includeClosure([...sources, ...foreign], searched, isSource).keys()];
  const publicHeaders = [...project.publicHeaders].flatMap((file) => project.locations.get(file) ?? []);
  const forC = includeClosure(publicHeaders, searched).keys();
  const replaced = new Set(changes.map(({ oldPath }) => oldPath));
  const taken = new Set(changes.map(({ newPath }) => newPath));
  const paths = new Set([...reached.filter((path) => !replaced.has(path)), ...forC].map(placeOf));
  return [...paths].flatMap((path) => {
    const content = taken.has(path) ? undefined : contentAt(realPathOf(path));
    return content ? [{ ...content, path }] : [];
  });
}

function contentOf({ oldPath, newPath, newText, isLink }: FileChange): Content {
  const original = oldPath === undefined || isLink ? undefined : statSync(oldPath, { throwIfNoEntry: false });
  return { path: newPath, text: newText, isLink, mode: original && original.mode & 0o777 };
}

function linkText(path: string, target: string): string {
  return toByteText(relative(dirname(path), target) || '.');
}

function foldersBetween(top: string, path: string): string[] {
  return path === top || dirname(path) === path ? [] : [dirname(path), ...foldersBetween(top, dirname(path))];
}
