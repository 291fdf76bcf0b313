import { existsSync, lstatSync, realpathSync, type Stats } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';

/** Whether `path` is `folder` or lies below it, going by the names alone. */
export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== '..' && !way.startsWith(`..${sep}`);
}

/** The deepest folder that holds all of `folders`. */
export function commonFolder(folders: readonly string[]): string {
  let common = resolve(folders[0] ?? '.');
  for (const folder of folders) while (!isInside(common, folder)) common = dirname(common);
  return common;
}

/** The path with every link resolved, as far as it exists. */
export function realPathOf(path: string): string {
  const absolute = resolve(path);
  return existsSync(absolute) ? realpathSync.native(absolute) : inRealFolder(absolute);
}

/** The path with the links among its folders resolved. Its last part may still be a link. */
export function inRealFolder(path: string): string {
  return join(realPathOf(dirname(resolve(path))), basename(path));
}

/** What stands at `path` itself, if anything that we may look at does. */
export function entryAt(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** `folder`, then each folder above it. */
export function foldersUpFrom(folder: string): string[] {
  const absolute = resolve(folder);
  return dirname(absolute) === absolute ? [absolute] : [absolute, ...foldersUpFrom(dirname(absolute))];
}

export function gitRootOf(folder: string): string | undefined {
  return foldersUpFrom(folder).find((candidate) => existsSync(join(candidate, '.git')));
}

export function isHeaderPath(path: string): boolean {
  return /\.h(fa)?$/.test(path);
}

/** `a.cfa` for `a.c`, `a.hfa` for `a.h`, and any other path as it is. */
export function cforallPathOf(path: string): string {
  return path.replace(/\.[ch]$/, '$&fa');
}

/** Matches whole names. `*` and `?` stay within a folder, `**` does not, and `{a,b}` is a choice. */
export function globPattern(glob: string): RegExp {
  const wildcards: Record<string, string> = { '**/': '(?:.*/)?', '**': '.*', '*': '[^/]*', '?': '[^/]' };
  const translate = (part: string): string =>
    part.replace(/\{([^{}]*)\}|\*\*\/?|[*?.+^$(){}|[\]\\]/g, (match, choices: string | undefined) =>
      choices === undefined ? (wildcards[match] ?? `\\${match}`) : `(?:${choices.split(',').map(translate).join('|')})`,
    );
  return new RegExp(`^${translate(glob)}$`);
}

/** Whether a glob names `path` or a folder above it: from one of `bases`, or at any depth if it has no slash. */
export function matchesPath(glob: string, path: string, bases: readonly string[]): boolean {
  const trimmed = glob.replace(/\/+$/, '');
  const anchored = trimmed.includes('/') || trimmed === '.' ? trimmed : `**/${trimmed}`;
  return bases.some((base) => globPattern(`${resolve(base, anchored)}{,/**}`).test(resolve(path)));
}
