// Turns the paths of a call into source files.
//
// A file is known by its real path, so it is listed once however many links lead to it. Links to folders are never
// walked: one that points into the project adds nothing, and one that points out of it leads to files that are not
// ours to write. That also ends every cycle.
import { accessSync, constants, existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import type { Ignore } from 'ignore';
import type { Diagnostic } from '../source/diagnostic.js';
import { displayPath } from '../source/format-diagnostic.js';
import { causeOf, errorDiagnostic, UsageError } from './errors.js';
import { cforallPathOf, entryAt, foldersUpFrom, gitRootOf, inRealFolder, isInside, realPathOf } from './paths.js';

/** A symbolic link from one place in the project to another. */
export interface Link {
  readonly path: string;
  readonly target: string;
}

/** All paths are absolute, and no folder in them is a link. */
export interface FoundSources {
  /** Sorted. A link is listed only if it leads out of the project, and then stands for its target's text. */
  readonly files: readonly string[];
  readonly links: readonly Link[];
  readonly diagnostics: readonly Diagnostic[];
}

const sourcePattern = /\.[ch](fa)?$/;

/** The folder that a path of the call stands for: itself, or the one that holds the file. */
export function folderOf(path: string): string {
  const isFolder = existsSync(path) && statSync(path).isDirectory();
  if (!isFolder && !existsSync(existingForm(path))) throw new UsageError(`no such file or folder: ${path}`);
  return isFolder ? realPathOf(path) : dirname(inRealFolder(path));
}

/**
 * `isExcluded` prunes the walk of a folder. A file that is named itself is always taken, and so is one of
 * `wanted` that lies in a named folder.
 */
export async function findSources(
  paths: readonly string[],
  isExcluded: (path: string) => boolean = () => false,
  wanted: readonly string[] = [],
): Promise<FoundSources> {
  const diagnostics: Diagnostic[] = [];
  const candidates = new Set<string>();
  for (const path of paths) {
    const folder = folderOf(path);
    if (folder === realPathOf(path)) {
      for (const found of await walk(folder, isExcluded, diagnostics)) candidates.add(found);
      for (const file of wanted) if (isInside(folder, file)) candidates.add(file);
    } else if (sourcePattern.test(path)) candidates.add(inRealFolder(existingForm(path)));
    else throw new UsageError(`${path} is not a .c, .h, .cfa or .hfa file`);
  }

  const folders = [...new Set(paths.map(folderOf))];
  const files: string[] = [];
  const links: Link[] = [];
  const linkedFromOutside = new Set<string>();
  for (const path of [...candidates].sort()) {
    if (!existsSync(path) || isResultOfAnother(path)) continue;
    const target = realPathOf(path);
    const isSource = sourcePattern.test(path) && statSync(path).isFile();
    if (target === path) {
      if (isSource) files.push(path);
    } else if (isSource ? candidates.has(target) : folders.some((folder) => isInside(folder, target))) {
      links.push({ path, target });
    } else if (isSource && !linkedFromOutside.has(target)) {
      linkedFromOutside.add(target);
      files.push(path);
    }
  }
  return { files, links, diagnostics };
}

/** After `--replace`, the same call still finds its files under their new names. */
function existingForm(path: string): string {
  return existsSync(path) ? path : cforallPathOf(path);
}

function isResultOfAnother(path: string): boolean {
  return /\.[ch]fa$/.test(path) && existsSync(path.slice(0, -2));
}

/** The sources and links below a folder, apart from hidden ones and those that git ignores. */
async function walk(folder: string, isExcluded: (path: string) => boolean, problems: Diagnostic[]): Promise<string[]> {
  const { default: glob } = await import('fast-glob');
  const entries = glob.sync('**', {
    cwd: folder,
    onlyFiles: false,
    objectMode: true,
    followSymbolicLinks: false,
    suppressErrors: true,
    ignore: ['**/node_modules/**', '**/CMakeFiles/**', '**/.*/**'],
  });
  const isIgnored = await readGitIgnores(folder);
  const found: string[] = [];
  checkReadable(folder, problems);
  for (const { path: name, dirent } of entries) {
    if (!dirent.isDirectory() && !dirent.isSymbolicLink() && !sourcePattern.test(name)) continue;
    const path = join(folder, name);
    if (isExcluded(path) || isIgnored(path, dirent.isDirectory())) continue;
    if (dirent.isDirectory()) checkReadable(path, problems);
    else found.push(path);
  }
  return found;
}

function checkReadable(folder: string, problems: Diagnostic[]): void {
  try {
    accessSync(folder, constants.R_OK | constants.X_OK);
  } catch (error) {
    problems.push(errorDiagnostic('unreadable-folder', `cannot read ${displayPath(folder)}: ${causeOf(error)}`));
  }
}

/** Follows git: the nearest .gitignore that mentions a path decides, and an ignored folder hides all below it. */
async function readGitIgnores(start: string): Promise<(path: string, isFolder: boolean) => boolean> {
  const { default: ignore } = await import('ignore');
  const rules = new Map<string, Ignore | undefined>();
  const rulesOf = (folder: string): Ignore | undefined => {
    if (!rules.has(folder)) {
      const file = join(folder, '.gitignore');
      const text = entryAt(file)?.isFile() ? readFileSync(file, 'utf8') : undefined;
      rules.set(folder, text === undefined ? undefined : ignore({ ignorecase: false }).add(text));
    }
    return rules.get(folder);
  };
  const ignoredBelow = (top: string): ((path: string, isFolder: boolean) => boolean) => {
    const verdicts = new Map<string, boolean>([[top, false]]);
    const isIgnored = (path: string, isFolder: boolean): boolean => {
      let verdict = verdicts.get(path);
      if (verdict !== undefined) return verdict;
      const outcomes = foldersUpFrom(dirname(path))
        .filter((folder) => isInside(top, folder))
        .map((folder) =>
          rulesOf(folder)?.test(join(relative(folder, dirname(path)), basename(path), isFolder ? '/' : '')),
        );
      const decisive = outcomes.find((outcome) => outcome?.ignored || outcome?.unignored);
      verdict = isIgnored(dirname(path), true) || decisive?.ignored === true;
      verdicts.set(path, verdict);
      return verdict;
    };
    return isIgnored;
  };

  // Whoever names an ignored folder wants its files, so the rules from above it then do not count.
  const inRepository = ignoredBelow(gitRootOf(start) ?? start);
  return inRepository(start, true) ? ignoredBelow(start) : inRepository;
}
