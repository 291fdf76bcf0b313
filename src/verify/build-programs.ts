// Builds a plan: C with gcc, and Cforall with the chosen compiler.
import { mkdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { BuildPlan, BuildUnit } from '../project/programs.js';
import { dialectOf, toDisplayText } from '../source/file.js';
import { packageRoot } from '../source/package-root.js';
import { mapInParallel, runProcess, type Outcome } from './processes.js';

export interface Toolchain {
  /** The Cforall compiler's command. Without it, this tool's `cc`. */
  readonly compiler: readonly string[] | undefined;
  readonly linkFlags: readonly string[];
  readonly jobs: number;
}

export interface Build {
  /** The path of each program that was linked, by its name. */
  readonly programs: ReadonlyMap<string, string>;
  /** The compiler's messages, if it failed. */
  readonly compileErrors: string | undefined;
  /** The linker's messages for each program that failed to link. */
  readonly linkErrors: ReadonlyMap<string, string>;
}

/** The objects that exist so far, by `keyOf` their units. Configurations share those that they have in common. */
export type ObjectCache = Map<string, string>;

const keyOf = (unit: BuildUnit): string => JSON.stringify([unit.path, unit.flags]);

export async function buildPrograms(
  plan: BuildPlan,
  folder: string,
  toolchain: Toolchain,
  objects: ObjectCache = new Map(),
): Promise<Build> {
  const pending = plan.units.filter((unit) => !objects.has(keyOf(unit)));
  const compiled = await mapInParallel(batchesOf(pending, toolchain.jobs), toolchain.jobs, (batch, index) => {
    const cwd = join(folder, `objects-${index}`);
    mkdirSync(cwd, { recursive: true });
    for (const unit of batch) objects.set(keyOf(unit), join(cwd, basename(unit.path).replace(/\.c(fa)?$/, '.o')));
    const paths = batch.map((unit) => unit.path);
    return runProcess([...compilerFor(batch, toolchain), '-w', ...batch[0].flags, '-c', ...paths], cwd);
  });
  const programs = new Map<string, string>();
  const linkErrors = new Map<string, string>();
  const failures = compiled.filter((outcome) => outcome.status !== 0);
  if (failures.length > 0) return { programs, linkErrors, compileErrors: failures.map(messagesOf).join('\n') };

  mkdirSync(join(folder, 'programs'), { recursive: true });
  const linked = await mapInParallel(plan.programs, toolchain.jobs, ({ name, units }) => {
    const inputs = units.flatMap((unit) => objects.get(keyOf(unit)) ?? []);
    const modes = units[0].flags.filter((flag) => /^-(pthread|fopenmp|m32)$/.test(flag));
    const output = ['-o', join(folder, 'programs', name)];
    return runProcess(
      [...compilerFor(units, toolchain), ...modes, ...inputs, ...output, ...toolchain.linkFlags],
      folder,
    );
  });
  plan.programs.forEach(({ name }, index) => {
    if (linked[index].status === 0) programs.set(name, join(folder, 'programs', name));
    else linkErrors.set(name, messagesOf(linked[index]));
  });
  return { programs, linkErrors, compileErrors: undefined };
}

/** One call compiles many files, as it reads the system headers only once. A folder's files have distinct objects. */
function batchesOf(units: readonly BuildUnit[], jobs: number): BuildUnit[][] {
  const size = Math.ceil(units.length / jobs);
  const open = new Map<string, BuildUnit[]>();
  const batches: BuildUnit[][] = [];
  for (const unit of units) {
    const key = JSON.stringify([dirname(unit.path), dialectOf(unit.path), unit.flags]);
    let batch = open.get(key);
    if (!batch || batch.length >= size) {
      open.set(key, (batch = []));
      batches.push(batch);
    }
    batch.push(unit);
  }
  return batches;
}

function compilerFor(units: readonly BuildUnit[], { compiler }: Toolchain): readonly string[] {
  if (units.every((unit) => dialectOf(unit.path) === 'c')) return ['gcc'];
  return compiler ?? [process.execPath, join(packageRoot, 'bin', 'cfa-migrate.js'), 'cc', '--jobs=1'];
}

function messagesOf({ stdout, stderr, status }: Outcome): string {
  return toDisplayText(stderr + stdout).trimEnd() || `the compiler ended with ${status}`;
}
