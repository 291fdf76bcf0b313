import { preprocess } from '../preprocess/preprocessor.js';
import type { PreprocessedUnit } from '../preprocess/unit.js';
import type { ResolvedUnit } from '../resolve/annotations.js';
import { resolveC } from '../resolve/c/resolver.js';
import { resolveCforall } from '../resolve/cforall/resolver.js';
import type { Diagnostic } from '../source/diagnostic.js';
import { dialectOf } from '../source/file.js';
import type { SourceStore } from '../source/store.js';
import { parse } from '../syntax/parser.js';
import type { UnitInput } from './migration.js';

export interface AnalysedUnit {
  readonly source: PreprocessedUnit;
  /** None after an error in preprocessing or parsing. */
  readonly resolved: ResolvedUnit | undefined;
  readonly errors: readonly Diagnostic[];
}

function errorsIn({ diagnostics }: { readonly diagnostics: readonly Diagnostic[] }): Diagnostic[] {
  return diagnostics.filter(({ severity }) => severity === 'error');
}

/** Runs the front end on a unit, in the dialect that its name says, up to the first stage that finds errors. */
export function analyse({ file, configuration }: UnitInput, store: SourceStore): AnalysedUnit {
  const source = preprocess(file, configuration, store);
  if (errorsIn(source).length > 0) return { source, resolved: undefined, errors: errorsIn(source) };
  const parsed = parse(source);
  if (errorsIn(parsed).length > 0) return { source, resolved: undefined, errors: errorsIn(parsed) };
  const resolved = dialectOf(file.path) === 'c' ? resolveC(parsed.tree) : resolveCforall(parsed.tree, false);
  return { source, resolved, errors: errorsIn(resolved) };
}

export function soundUnits(units: readonly AnalysedUnit[]): ResolvedUnit[] {
  return units.flatMap(({ resolved, errors }) => (resolved && errors.length === 0 ? [resolved] : []));
}
