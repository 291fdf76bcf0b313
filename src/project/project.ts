// Decides what a run works on: which files, compiled in which ways.
import { existsSync } from 'node:fs';
import type { UnitInput } from '../rewrite/migration.js';
import { DiagnosticError, type Diagnostic } from '../source/diagnostic.js';
import type { SourceFile } from '../source/file.js';
import { displayPath } from '../source/format-diagnostic.js';
import { didYouMean } from '../source/nearest.js';
import { SourceStore } from '../source/store.js';
import type { CompileCommands } from './compile-commands.js';
import { errorDiagnostic, UsageError } from './errors.js';
import { findSources, folderOf, type Link } from './find-sources.js';
import { includeFolders, meaningOf, splitPathFlag } from './flags.js';
import { includeClosure } from './includes.js';
import {
  cforallPathOf,
  commonFolder,
  foldersUpFrom,
  isHeaderPath,
  isInside,
  matchesPath,
  realPathOf,
} from './paths.js';

export interface ProjectOptions {
  readonly paths: readonly string[];
  /** Globs of files and folders to leave out. */
  readonly exclude?: readonly string[];
  /** A real folder that holds earlier results, not sources. */
  readonly resultFolder?: string;
  /** Globs of the headers that C must still be able to use. */
  readonly publicHeaders?: readonly string[];
  /** For every unit, after those of the database. */
  readonly flags?: readonly string[];
  /** Further flags for each way in which the whole project is built. */
  readonly configurations?: readonly (readonly string[])[];
  readonly database?: CompileCommands;
}

export interface SkippedFile {
  readonly path: string;
  readonly reason: string;
}

export interface Project {
  /** The real folders that the call names, and the deepest one that holds them all. */
  readonly folders: readonly string[];
  readonly root: string;
  readonly store: SourceStore;
  /** Each source and header with its absolute path in the project, which for a link is not its real path. */
  readonly locations: ReadonlyMap<SourceFile, string>;
  readonly units: readonly UnitInput[];
  readonly publicHeaders: ReadonlySet<SourceFile>;
  readonly includeFolders: readonly string[];
  readonly links: readonly Link[];
  readonly skipped: readonly SkippedFile[];
  readonly diagnostics: readonly Diagnostic[];
}

export async function loadProject(options: ProjectOptions): Promise<Project> {
  const { paths, database, resultFolder, exclude = [] } = options;
  const folders = [...new Set(paths.map(folderOf))];
  const bases = [process.cwd(), ...folders];
  const isExcluded = (path: string): boolean =>
    (resultFolder !== undefined && isInside(resultFolder, path)) ||
    exclude.some((glob) => matchesPath(glob, path, bases));
  // What the build compiles is part of the program, even if it is generated and git ignores it.
  const compiled = [...(database?.flagsByFile.keys() ?? [])].filter(
    (path) => path.endsWith('.c') && !path.includes('/CMakeFiles/') && !foldersUpFrom(path).some(isExcluded),
  );
  const found = await findSources(paths, isExcluded, compiled);
  const diagnostics = [...found.diagnostics];

  const unlisted = database ? unlistedFiles(found.files, database, options.flags ?? []) : new Set<string>();
  const inputs = withoutKeptHeaders(found.files.filter((path) => !unlisted.has(path)));
  const skipped = [
    ...(database?.notC ?? []).map((path) => ({ path, reason: 'not C' })),
    ...[...unlisted]
      .filter((path) => !database?.notC.includes(path))
      .map((path) => ({ path, reason: 'not in the build' })),
  ].filter(({ path }) => folders.some((folder) => isInside(folder, path)));
  if (inputs.length === 0 && diagnostics.length === 0) {
    const qualifier = skipped.length > 0 ? ' that compile_commands.json lists' : '';
    throw new UsageError(`found no C or Cforall sources${qualifier} in ${paths.map(displayPath).join(', ')}`);
  }

  const store = new SourceStore();
  const locations = readSources(inputs, store, diagnostics);
  const units = [...locations].flatMap(([file, path]) => (isHeaderPath(path) ? [] : unitsOf(file, options)));
  return {
    folders,
    root: commonFolder(folders),
    store,
    locations,
    units,
    publicHeaders: new Set((options.publicHeaders ?? []).flatMap((glob) => headersMatching(glob, locations, bases))),
    includeFolders: includeFolders(units.flatMap((unit) => unit.configuration.flags)),
    links: found.links,
    skipped,
    diagnostics,
  };
}

/** The C files that the build neither compiles nor includes, and the headers that only they include. */
function unlistedFiles(paths: readonly string[], database: CompileCommands, flags: readonly string[]): Set<string> {
  const isListed = (path: string): boolean => path.endsWith('.cfa') || database.flagsByFile.has(realPathOf(path));
  const allFlags = [...database.flagsByFile.values(), flags].flat(2);
  const reachedFrom = (starts: readonly string[]): Set<string> =>
    new Set([...includeClosure(starts, includeFolders(allFlags)).keys()].map(realPathOf));
  const forced = allFlags.flatMap((flag) => splitPathFlag(flag)?.path ?? []).filter(isHeaderPath);
  const built = reachedFrom([...paths.filter(isListed), ...forced]);
  const unbuilt = reachedFrom(paths.filter((path) => !isHeaderPath(path) && !isListed(path)));
  return new Set(paths.filter((path) => unbuilt.has(realPathOf(path)) && !built.has(realPathOf(path))));
}

/** Where only Cforall units are left, a `.h` beside its `.hfa` was kept for C callers, and the `.hfa` is the source. */
function withoutKeptHeaders(paths: readonly string[]): readonly string[] {
  if (paths.some((path) => path.endsWith('.c')) || !paths.some((path) => path.endsWith('.cfa'))) return paths;
  return paths.map((path) => (existsSync(cforallPathOf(path)) ? cforallPathOf(path) : path));
}

function readSources(paths: readonly string[], store: SourceStore, problems: Diagnostic[]): Map<SourceFile, string> {
  const locations = new Map<SourceFile, string>();
  for (const path of paths) {
    try {
      const file = store.find(displayPath(path));
      if (file) locations.set(file, path);
      else problems.push(errorDiagnostic('unreadable-file', `cannot read ${displayPath(path)}: it has just vanished`));
    } catch (error) {
      if (!(error instanceof DiagnosticError)) throw error;
      problems.push(error.diagnostic);
    }
  }
  return locations;
}

function unitsOf(file: SourceFile, { database, flags = [], configurations = [] }: ProjectOptions): UnitInput[] {
  // The database may date from before a `--replace`.
  const listed =
    database?.flagsByFile.get(file.realPath) ?? database?.flagsByFile.get(file.realPath.replace(/fa$/, ''));
  // The build only includes this one.
  if (database && !listed && file.path.endsWith('.c')) return [];
  const ways = (listed ?? [[]]).flatMap((own) =>
    (configurations.length > 0 ? configurations : [[]]).map((extra) => [...own, ...flags, ...extra]),
  );
  const distinct = new Map(ways.map((way) => [meaningOf(way), way]));
  return [...distinct.values()].map((way) => ({ file, configuration: { flags: way } }));
}

function headersMatching(glob: string, locations: Project['locations'], bases: readonly string[]): SourceFile[] {
  const headers = [...locations].filter(([, path]) => isHeaderPath(path));
  const isMatch = (path: string): boolean =>
    [path, path.replace(/fa$/, '')].some((name) => matchesPath(glob, name, bases));
  const matches = headers.filter(([, path]) => isMatch(path)).map(([file]) => file);
  if (matches.length > 0) return matches;
  const names = headers.flatMap(([file]) => [file.path, file.path.replace(/.*\//, '')]);
  throw new UsageError(`--public ${glob} matches no header among the inputs${didYouMean(glob, names)}`);
}
