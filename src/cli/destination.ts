// Turns the output options into what is to be written and removed.
import { mkdirSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { UsageError } from '../project/errors.js';
import { folderOf } from '../project/find-sources.js';
import { mapFlagPaths } from '../project/flags.js';
import { layOutInFolder, layOutInPlace, originalsStillNeeded, type Layout } from '../project/layout.js';
import { withLock } from '../project/lock.js';
import { makefileFor } from '../project/makefile.js';
import type { FileChange } from '../project/patch.js';
import { commonFolder, isHeaderPath, realPathOf } from '../project/paths.js';
import { planBuilds, type BuildPlan } from '../project/programs.js';
import type { Project } from '../project/project.js';
import { joinWords } from '../project/shell-words.js';
import { finishRun, type Territory } from '../project/transaction.js';
import { obstacleInFolder, planWrites, type WritePlan } from '../project/write-plan.js';
import type { MigrationResult } from '../rewrite/migration.js';
import { DiagnosticError } from '../source/diagnostic.js';
import { displayPath } from '../source/format-diagnostic.js';
import type { Toolchain } from '../verify/build-programs.js';
import type { OutputOptions } from './options.js';

export interface Destination {
  readonly layout: Layout;
  readonly plan: WritePlan;
  /** The shell commands that build the result. */
  readonly buildCommands: readonly string[];
}

export interface DestinationOptions extends OutputOptions {
  /** Whether an input may be rewritten under its own name. */
  readonly overwritesSources: boolean;
}

export function territoryOf(paths: readonly string[], { out, makefile }: OutputOptions): Territory {
  if (out === '') throw new UsageError('--out needs a folder');
  if (out !== undefined) return [realPathOf(out)];
  const folders = [...new Set(paths.map(folderOf))].sort();
  // A Makefile for several folders goes into the one above them.
  return makefile ? [...folders, commonFolder(folders)] : folders;
}

/** Runs `action` as the only writer in the territory, after finishing what a killed run left undone. */
export function asOnlyWriter<Result>(territory: Territory, action: () => Promise<Result>): Promise<Result> {
  const obstacle = obstacleInFolder(territory[0]);
  if (obstacle) throw new DiagnosticError(obstacle);
  mkdirSync(territory[0], { recursive: true });
  return withLock(territory[0], () => {
    if (finishRun(territory)) process.stderr.write('cfa-migrate: finished the writing of an interrupted run\n');
    return action();
  });
}

export function destinationOf(
  project: Project,
  result: MigrationResult,
  changes: readonly FileChange[],
  territory: Territory,
  options: DestinationOptions,
  toolchain: Toolchain,
): Destination {
  const layout =
    options.out === undefined ? layOutInPlace(project, changes) : layOutInFolder(project, result, territory[0]);
  const build = planBuilds(project, result, layout).at(0) ?? { units: [], programs: [] };
  const headers = [...project.locations.keys()].map(layout.pathOf).filter(isHeaderPath);
  const makefile = options.makefile ? makefileFor(layout, build, headers, toolchain) : undefined;

  const kept = options.replace ? originalsStillNeeded(project) : undefined;
  const renamed = changes.flatMap(({ oldPath, newPath }) => (oldPath && oldPath !== newPath ? [oldPath] : []));
  const sources = new Set(project.locations.values());
  const plan = planWrites({
    territory,
    contents: makefile ? [...layout.contents, makefile] : layout.contents,
    removals: kept ? renamed.filter((path) => !kept.has(path)) : [],
    sources,
    mayOverwrite: (path) => options.force === true || (options.overwritesSources && sources.has(path)),
  });
  const buildCommands = makefile ? [makeCommand(makefile.path)] : compileCommands(build, toolchain);
  return { layout, plan, buildCommands };
}

function makeCommand(makefile: string): string {
  const name = basename(makefile);
  return joinWords(['make', '-C', displayPath(dirname(makefile)), ...(name === 'Makefile' ? [] : ['-f', name])]);
}

/** One call for each program. None if a program's files need different flags, which takes a Makefile. */
function compileCommands({ units, programs }: BuildPlan, { compiler, linkFlags }: Toolchain): string[] {
  const products = programs.map(({ name, units: members }) => ({ members, tail: ['-o', name, ...linkFlags] }));
  const commands = (products.length > 0 ? products : [{ members: units, tail: ['-c'] }]).map(({ members, tail }) => {
    if (new Set(members.map(({ flags }) => JSON.stringify(flags))).size !== 1) return undefined;
    const driver = members.every(({ path }) => path.endsWith('.c')) ? ['gcc'] : (compiler ?? ['cfa-migrate', 'cc']);
    const paths = members.map(({ path }) => displayPath(path).replace(/^(?=[-@])/, './'));
    return joinWords([...driver, ...mapFlagPaths(members[0].flags, displayPath), ...paths, ...tail]);
  });
  return commands.every((command) => command !== undefined) ? commands : [];
}
