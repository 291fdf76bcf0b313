// Runs the engine on a project.
import { migrate, type MigrationOptions, type MigrationResult, type UnitInput } from '../rewrite/engine.js';
import { hasErrors, type Diagnostic } from '../source/diagnostic.js';
import type { SourceFile } from '../source/file.js';
import { suggestIncludeFolders } from './header-hints.js';
import { includedBy } from './includes.js';
import type { Project } from './project.js';

export interface Recipe extends Pick<MigrationOptions, 'codemods' | 'hints' | 'keepC' | 'onProgress'> {
  /** Whether `.cfa` and `.hfa` inputs may be refactored, and not just read as part of the program. */
  readonly editsCforall: boolean;
}

/** Migrates the project without the change sets of these ids. */
export type Migrator = (excluded: ReadonlySet<string>) => MigrationResult;

export function migratorOf(project: Project, recipe: Recipe): Migrator {
  const { store, locations, publicHeaders } = project;
  const isEditable = (file: SourceFile): boolean =>
    locations.has(file) && (recipe.editsCforall || !/\.[ch]fa$/.test(file.path));
  const run = (units: readonly UnitInput[], excluded: ReadonlySet<string>): MigrationResult => {
    const compiled = new Set(units.map((unit) => unit.file));
    const headers = [...locations.keys()].filter((file) => !compiled.has(file) && isEditable(file));
    const isPublic = (file: SourceFile): boolean => publicHeaders.has(file);
    return migrate({ ...recipe, store, units, headers, isEditable, isPublic, excluded });
  };

  let units = project.units;
  return (excluded) => {
    let result = run(units, excluded);
    const fragments = failedFragments(project, result.diagnostics);
    // Files that only include each other are programs with an error.
    if (units.some((unit) => fragments.has(unit.file)) && units.some((unit) => !fragments.has(unit.file))) {
      units = units.filter((unit) => !fragments.has(unit.file));
      result = run(units, excluded);
    }
    const diagnostics = [...project.diagnostics, ...suggestIncludeFolders(project, result.diagnostics)];
    return { ...result, diagnostics };
  };
}

/** The `.c` files that do not compile alone but that another file includes. They are headers in all but name. */
function failedFragments(project: Project, diagnostics: readonly Diagnostic[]): Set<SourceFile> {
  if (!hasErrors(diagnostics)) return new Set();
  const included = new Set(
    [...project.locations].flatMap(([file, path]) =>
      /\.c(fa)?[">]/.test(file.text)
        ? includedBy(path, file.text, project.includeFolders).filter((target) => target !== path)
        : [],
    ),
  );
  const failed = diagnostics.flatMap(({ severity, span }) => (severity === 'error' && span ? [span.file] : []));
  return new Set(failed.filter((file) => included.has(project.locations.get(file) ?? file.realPath)));
}

/** Migrates with no optional change set but those of `allowed`, though leaving one out may make room for others. */
export function migrateWithOnly(
  migrator: Migrator,
  allowed: ReadonlySet<string>,
  knownOthers: Iterable<string>,
): MigrationResult {
  const excluded = new Set(knownOthers);
  for (;;) {
    const result = migrator(excluded);
    const unwanted = optionalChanges(result).filter(({ id }) => !allowed.has(id) && !excluded.has(id));
    if (unwanted.length === 0) return result;
    for (const { id } of unwanted) excluded.add(id);
  }
}

/** The change sets that the program can do without. The compat fixes are what keeps its meaning. */
export function optionalChanges(result: MigrationResult): MigrationResult['changes'] {
  return result.changes.filter((change) => !change.codemod.startsWith('compat/'));
}
