// The units of the program from round to round. Trees are by far the largest thing in memory, so a unit's old tree is
// let go before its new one is built, and only units that read a changed file are analysed again.
import { findDefects } from '../analysis/defects.js';
import { diagnosticAt } from '../preprocess/token.js';
import type { ResolvedUnit } from '../resolve/annotations.js';
import type { Diagnostic } from '../source/diagnostic.js';
import type { SourceFile } from '../source/file.js';
import { analyse, type AnalysedUnit } from './analyse.js';
import { releaseTrees } from './memory.js';
import type { UnitInput } from './migration.js';
import { startKey } from './spans.js';
import { originalSpan, type Version } from './version.js';

/** Something wrong with a unit that was right before. */
export interface Regression {
  readonly reason: 'breaks-resolution' | 'reference-defect';
  readonly diagnostic: Diagnostic;
  /** What the unit read. */
  readonly files: readonly SourceFile[];
}

function defectsOf({ resolved, source, errors }: AnalysedUnit): Diagnostic[] {
  if (!resolved || errors.length > 0 || source.dialect === 'c') return [];
  return findDefects(resolved.tree).map(({ id, node, message }) => diagnosticAt(node, 'error', id, message));
}

/** An edit can move a defect that was there all along, so a kind counts only if it has become more frequent. */
function newAmong(found: readonly Diagnostic[], old: readonly Diagnostic[]): Diagnostic[] {
  const keyOf = ({ id, span }: Diagnostic): string => `${id} ${span && startKey(originalSpan(span))}`;
  const countIn = (defects: readonly Diagnostic[], kind: string): number =>
    defects.filter(({ id }) => id === kind).length;
  const known = new Set(old.map(keyOf));
  return found.filter((defect) => !known.has(keyOf(defect)) && countIn(found, defect.id) > countIn(old, defect.id));
}

class LiveUnit {
  unit: AnalysedUnit | undefined;
  private files: readonly SourceFile[];
  /** Those that it had before any idiom was applied. */
  private firstDefects: readonly Diagnostic[] | undefined;
  regressions: readonly Regression[] = [];

  constructor(
    private readonly input: UnitInput,
    unit: AnalysedUnit,
  ) {
    [this.unit, this.files] = [unit, unit.source.files];
  }

  dropIfStale(version: Version): void {
    if (!this.unit || this.files.every((file) => version.current(file) === file)) return;
    this.firstDefects ??= defectsOf(this.unit);
    this.unit = undefined;
  }

  renew(version: Version): void {
    if (this.unit) return;
    const unit = (this.unit = analyse(version.currentInput(this.input), version));
    const files = (this.files = unit.source.files);
    const as =
      (reason: Regression['reason']) =>
      (diagnostic: Diagnostic): Regression => ({ reason, diagnostic, files });
    const defects = newAmong(defectsOf(unit), this.firstDefects ?? []);
    this.regressions = [...unit.errors.map(as('breaks-resolution')), ...defects.map(as('reference-defect'))];
  }
}

export class LiveUnits {
  private readonly all: LiveUnit[] = [];

  /** A unit with errors is left out. The codemods then treat its text as they do inactive code. */
  add(input: UnitInput, unit: AnalysedUnit): void {
    if (unit.errors.length === 0) this.all.push(new LiveUnit(input, unit));
  }

  get resolved(): ResolvedUnit[] {
    return this.all.flatMap(({ unit }) => unit?.resolved ?? []);
  }

  moveTo(version: Version): Regression[] {
    for (const unit of this.all) unit.dropIfStale(version);
    if (this.all.filter(({ unit }) => !unit).length > this.all.length / 3) releaseTrees();
    for (const unit of this.all) unit.renew(version);
    return this.all.flatMap(({ regressions }) => regressions);
  }
}
