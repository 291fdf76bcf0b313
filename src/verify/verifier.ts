// Checks a migration before any of it is written: builds it in a temporary folder and compares it with the original.
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { errorDiagnostic, UsageError, warningDiagnostic } from '../project/errors.js';
import { layOutInFolder, layOutInPlace, type Layout } from '../project/layout.js';
import { planBuilds, type BuildPlan } from '../project/programs.js';
import type { Project } from '../project/project.js';
import { createFile } from '../project/transaction.js';
import type { MigrationResult } from '../rewrite/migration.js';
import { DiagnosticError, type Diagnostic } from '../source/diagnostic.js';
import { toByteText } from '../source/file.js';
import { displayPath } from '../source/format-diagnostic.js';
import { buildPrograms, type Build, type ObjectCache, type Toolchain } from './build-programs.js';
import { differences, expandCommand, runOnStage } from './compare-runs.js';
import type { Outcome } from './processes.js';

export interface VerifyOptions extends Toolchain {
  /** Shell commands to compare, with `{}` for the program. */
  readonly commands: readonly string[];
  readonly onProgress?: (message: string) => void;
}

export interface Verdict {
  /** None if the migration passed. */
  readonly failure: Diagnostic | undefined;
  readonly warnings: readonly Diagnostic[];
  readonly programs: number;
  readonly runs: number;
}

/** The migrated program may take this long before it counts as hanging. */
const timeLimitAfter = (original: Outcome): number => 10_000 + 20 * original.elapsedMs;

/** Holds the original's builds and outputs, so that a bisection makes them once. */
export class Verifier {
  private readonly folder = realpathSync(mkdtempSync(join(tmpdir(), 'cfa-migrate-')));
  private readonly stage = join(this.folder, 'run');
  private readonly oldObjects: ObjectCache = new Map();
  private readonly oldBuilds = new Map<number, Build>();
  private readonly oldOutcomes = new Map<string, Outcome>();

  constructor(
    private readonly project: Project,
    private readonly options: VerifyOptions,
  ) {}

  /** Throws if the original is at fault, as no migration of it could pass. */
  async verify(result: MigrationResult): Promise<Verdict> {
    const layout = this.writeTree(result);
    const objects: ObjectCache = new Map();
    const verdict = { warnings: [] as Diagnostic[], programs: 0, runs: 0 };
    const fail = (message: string, ...details: string[]): Verdict => {
      const notes = details.map((detail) => this.inSourceTerms(detail, layout));
      return { ...verdict, failure: errorDiagnostic('verification-failed', message, ...notes) };
    };

    for (const [index, plan] of planBuilds(this.project, result, layout).entries()) {
      this.options.onProgress?.('Building the result');
      const build = await buildPrograms(plan, join(this.folder, 'new', `build-${index}`), this.options, objects);
      if (build.compileErrors) return fail('the migrated sources do not compile', build.compileErrors);
      for (const [name, errors] of build.linkErrors) {
        const original = await this.buildOriginal(result, index);
        if (!original.linkErrors.has(name)) return fail(`the migrated program ${name} does not link`, errors);
        const message = `${name} was only compiled, as its original does not link either; -l and -L name libraries`;
        verdict.warnings.push({ ...warningDiagnostic('not-linked', message), notes: [{ message: errors }] });
      }
      verdict.programs += build.programs.size;

      for (const script of this.scriptsFor(plan, build)) {
        this.options.onProgress?.('Comparing the old and the new program');
        const found = await this.compare(script, await this.buildOriginal(result, index), index, build, layout);
        if (found.length > 0) return fail(`the migrated program behaves differently: ${this.show(script)}`, ...found);
        verdict.runs++;
      }
    }
    return { ...verdict, failure: undefined };
  }

  close(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }

  private writeTree(result: MigrationResult): Layout {
    rmSync(join(this.folder, 'new'), { recursive: true, force: true });
    const layout = layOutInFolder(this.project, result, join(this.folder, 'new', 'tree'));
    for (const content of layout.contents) {
      mkdirSync(dirname(content.path), { recursive: true });
      createFile(content);
    }
    return layout;
  }

  private async buildOriginal(result: MigrationResult, index: number): Promise<Build> {
    let build = this.oldBuilds.get(index);
    if (!build) {
      const plan = planBuilds(this.project, result, layOutInPlace(this.project, []))[index];
      build = await buildPrograms(plan, join(this.folder, `old-${index}`), this.options, this.oldObjects);
      this.oldBuilds.set(index, build);
    }
    if (build.compileErrors === undefined) return build;
    throw new DiagnosticError(errorDiagnostic('original-fails', 'the original does not compile', build.compileErrors));
  }

  private scriptsFor(plan: BuildPlan, build: Build): string[] {
    const names = plan.programs.map(({ name }) => name);
    return this.options.commands.flatMap((command) => {
      if (names.length === 0) throw new UsageError('--run needs a program, but no source defines main');
      const scripts = expandCommand(command, names, this.stage);
      if (scripts.length === 0) {
        const choices = names.map((name) => `{${name}}`).join(', ');
        throw new UsageError(`--run ${command} names no program; write {} for each in turn, or one of ${choices}`);
      }
      const missing = [...build.linkErrors].find(([name]) => command.includes('{}') || command.includes(`{${name}}`));
      if (!missing) return scripts;
      const message = `cannot run ${missing[0]}, as its original does not link; -l and -L name libraries`;
      throw new DiagnosticError(errorDiagnostic('original-fails', message, missing[1]));
    });
  }

  private async compare(
    script: string,
    original: Build,
    index: number,
    build: Build,
    layout: Layout,
  ): Promise<string[]> {
    const key = `${index} ${script}`;
    const known = this.oldOutcomes.get(key);
    const before = known ?? (await runOnStage(script, original.programs, this.stage));
    this.oldOutcomes.set(key, before);
    if (before.status === 127 && /not found/.test(before.stderr)) {
      throw new UsageError(`cannot run ${this.show(script)}: ${before.stderr.trim()}`);
    }

    // `__FILE__` names the new file in the temporary tree, which is no change in behaviour.
    const [newRoot, oldRoot] = [toByteText(layout.root), toByteText(this.sourceTopOf(layout))];
    const normalize = (output: string): string => output.replaceAll(newRoot, oldRoot).replace(/(\.[ch])fa\b/g, '$1');
    const after = await runOnStage(script, build.programs, this.stage, timeLimitAfter(before));
    const found = differences(before, after, normalize);
    if (found.length === 0 || known) return found;

    const unsteady = differences(before, await runOnStage(script, original.programs, this.stage), normalize);
    if (unsteady.length === 0) return found;
    const message = `cannot compare, as two runs of the original differ: ${this.show(script)}`;
    throw new DiagnosticError(errorDiagnostic('original-fails', message, ...unsteady));
  }

  /** The folder among the sources that the top of the temporary tree stands for. */
  private sourceTopOf(layout: Layout): string {
    const [[file, path]] = this.project.locations;
    return join(dirname(path), relative(dirname(layout.pathOf(file)), layout.root));
  }

  private inSourceTerms(messages: string, layout: Layout): string {
    return messages.replaceAll(layout.root, displayPath(this.sourceTopOf(layout)));
  }

  private show(script: string): string {
    return script.replaceAll(`${this.stage}/`, '');
  }
}
