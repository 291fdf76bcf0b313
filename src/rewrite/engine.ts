// A migration in memory: the compat codemods turn C into Cforall, and the idiom codemods improve that.
import { preprocess } from '../preprocess/preprocessor.js';
import type { PreprocessedUnit } from '../preprocess/unit.js';
import { hasErrors } from '../source/diagnostic.js';
import { dialectOf, type SourceFile } from '../source/file.js';
import { analyse, soundUnits, type AnalysedUnit } from './analyse.js';
import { Boundary } from './boundary.js';
import { runCompatStage } from './compat-stage.js';
import { IdiomStage } from './idiom-stage.js';
import { LiveUnits } from './live-units.js';
import { releaseTrees } from './memory.js';
import type { MigrationOptions, MigrationResult, UnitInput } from './migration.js';
import { Planner } from './planner.js';
import { Report } from './report.js';
import { originalOf, Version } from './version.js';

export type * from './migration.js';

const byPath = (a: { readonly path: string }, b: { readonly path: string }): number =>
  a.path < b.path ? -1 : Number(a.path > b.path);

const isC = ({ file }: { readonly file: SourceFile }): boolean => dialectOf(file.path) === 'c';

class Migration {
  private readonly report = new Report();
  private readonly inputs: readonly UnitInput[];
  private foreignFiles: readonly SourceFile[] = [];

  private readonly boundary: Boundary;

  constructor(private readonly options: MigrationOptions) {
    this.boundary = new Boundary(options);
    this.inputs = [...options.units].sort((a, b) => byPath(a.file, b.file));
  }

  run(): MigrationResult {
    const version = this.options.keepC ? this.rewriteInPlace() : this.migrate();
    const report = this.report.finish();
    const isUsable = version !== undefined && !hasErrors(report.diagnostics);
    return {
      ...report,
      files: isUsable
        ? version.files.map((file) => ({ original: originalOf(file), path: file.path, text: file.text }))
        : [],
      supportFiles: isUsable ? version.supportFiles.map(({ path, text }) => ({ path, text })).sort(byPath) : [],
      foreignFiles: this.foreignFiles,
      linkage: this.boundary.linkage,
    };
  }

  private migrate(): Version | undefined {
    const version = this.toCforall();
    if (!version || hasErrors(this.report.diagnostics)) return undefined;
    releaseTrees();
    const units = new LiveUnits();
    for (const input of this.inputs) this.readAsCforall(input, version, units);
    return this.improve(version, units, 'cforall');
  }

  /** What is still wrong after the compat stage needs a manual edit. Without any C, it is an error in the sources. */
  private readAsCforall(input: UnitInput, version: Version, units: LiveUnits): void {
    const { report } = this;
    const unit = this.analyse(version.currentInput(input), version);
    units.add(input, unit);
    if (!isC(input)) this.boundary.add(soundUnits([unit]));

    for (const error of unit.errors) {
      const [{ span }, message] = [error, `this is not valid Cforall: ${error.message}`];
      if (!span || !this.inputs.some(isC)) report.diagnostics = [...report.diagnostics, error];
      else report.manualEdits = [...report.manualEdits, { codemod: 'compat', reason: 'not-cforall', message, span }];
    }
  }

  /** The trees of the C are garbage once this returns. */
  private toCforall(): Version | undefined {
    const { codemods } = this.options;
    const units = this.readSources(this.inputs.filter(isC));
    if (!units) return undefined;
    const sources = units.map(({ source }) => source);
    const native = this.inputs.filter((input) => !isC(input)).map((input) => this.readNative(input, units.length > 0));
    const read = new Set([...sources.flatMap(({ files }) => files), ...(this.options.headers ?? [])]);
    const version = this.project(
      [...sources, ...native],
      (file) => read.has(file) || dialectOf(file.path) === 'cforall',
    );
    const files = version.files.filter((file) => read.has(file) && isC({ file }));
    if (files.length === 0) return version;
    this.options.onProgress?.('Running the compat codemods');
    const isClosed = this.boundary.isClosed();
    const planner = new Planner(this.options, 'c', soundUnits(units), files, isClosed);
    const compat = codemods.filter(({ stage }) => stage === 'compat');
    return runCompatStage(planner, compat, [...sources, ...native], version, this.report);
  }

  /** Beside C, a Cforall unit has a say in what the compat fixes may rename. It is resolved for good after them. */
  private readNative(input: UnitInput, isBesideC: boolean): PreprocessedUnit {
    if (!isBesideC) return preprocess(input.file, input.configuration, this.options.store);
    const { source, resolved } = this.analyse(input, this.options.store);
    if (resolved) this.boundary.add([resolved]);
    else this.boundary.addUnresolved(source);
    return source;
  }

  private rewriteInPlace(): Version | undefined {
    const units = this.readSources(this.inputs);
    if (!units) return undefined;
    const version = this.project(
      units.map(({ source }) => source),
      () => true,
    );
    const live = new LiveUnits();
    units.splice(0).forEach((unit, index) => live.add(this.inputs[index], unit));
    return this.improve(version, live, this.inputs.every(isC) ? 'c' : 'cforall');
  }

  private improve(version: Version, units: LiveUnits, dialect: 'c' | 'cforall'): Version {
    const codemods = this.options.codemods.filter(({ stage }) => stage !== 'compat');
    if (codemods.length === 0) return version;
    return new IdiomStage(this.options, dialect, this.boundary.isClosed(), units, this.report).run(codemods, version);
  }

  /** Reports the errors of all units, and gives nothing if there are any. */
  private readSources(inputs: readonly UnitInput[]): AnalysedUnit[] | undefined {
    const units = inputs.map((input) => this.analyse(input, this.options.store));
    this.report.diagnostics = units.flatMap(({ errors }) => errors);
    this.boundary.add(soundUnits(units));
    return this.report.diagnostics.length === 0 ? units : undefined;
  }

  private analyse(input: UnitInput, store: MigrationOptions['store']): AnalysedUnit {
    this.options.onProgress?.(`Reading ${input.file.path}`);
    return analyse(input, store);
  }

  /** Sorts the files that the units read into the project's own and the foreign ones. */
  private project(sources: readonly PreprocessedUnit[], isWanted: (file: SourceFile) => boolean): Version {
    const { store, headers = [], isEditable = () => true } = this.options;
    const given = new Set([...this.inputs.map(({ file }) => file), ...headers]);
    const all = [...new Set([...given, ...sources.flatMap(({ files }) => files)])].filter(({ isSystem }) => !isSystem);
    const isOwn = (file: SourceFile): boolean => given.has(file) || (isEditable(file) && isWanted(file));
    this.foreignFiles = all.filter((file) => !isOwn(file)).sort(byPath);
    return new Version(store, all.filter(isOwn).sort(byPath));
  }
}

/** Runs the codemods. Nothing is written. */
export function migrate(options: MigrationOptions): MigrationResult {
  return new Migration(options).run();
}
