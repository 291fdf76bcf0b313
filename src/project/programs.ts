// Works out which units link together, in a tree that may hold several programs.
//
// Each `main` starts a program, which takes in the units that define what it needs, as a linker does from an archive.
// Where several units define a name, the one nearest to the unit that needs it wins.
import { basename, dirname, relative, sep } from 'node:path';
import { withGnuStandard } from '../preprocess/options.js';
import type { MigrationResult } from '../rewrite/migration.js';
import { dialectOf, type SourceFile } from '../source/file.js';
import type { Layout } from './layout.js';
import { commonFolder } from './paths.js';
import type { Project } from './project.js';

type Linkage = MigrationResult['linkage'][number];

export interface BuildUnit {
  readonly path: string;
  readonly flags: readonly string[];
}

export interface LinkedProgram {
  /** Safe as a file name and as a word of a command. */
  readonly name: string;
  readonly units: readonly BuildUnit[];
}

export interface BuildPlan {
  readonly units: readonly BuildUnit[];
  readonly programs: readonly LinkedProgram[];
}

/** One plan for each configuration. A file with fewer configurations than others repeats its last. */
export function planBuilds(
  project: Project,
  result: MigrationResult,
  layout: Pick<Layout, 'pathOf' | 'flagsOf'>,
): BuildPlan[] {
  const linkage = linkageOf(result);
  const ways = new Map(linkage.map(({ file }): [SourceFile, BuildUnit[]] => [file, []]));
  for (const { file, configuration } of project.units) {
    const [path, flags] = [layout.pathOf(file), layout.flagsOf(configuration.flags)];
    ways.get(file)?.push({ path, flags: dialectOf(path) === 'cforall' ? withGnuStandard(flags) : flags });
  }
  const programs = groupPrograms(linkage, project.root);
  const count = [...ways.values()].reduce((most, units) => Math.max(most, units.length), 0);
  return Array.from({ length: count }, (_, index) => {
    const unitsOf = (file: SourceFile): BuildUnit[] =>
      ways
        .get(file)
        ?.slice(0, index + 1)
        .slice(-1) ?? [];
    return {
      units: [...ways.keys()].flatMap(unitsOf),
      programs: programs.map(({ name, files }) => ({ name, units: files.flatMap(unitsOf) })),
    };
  });
}

/** One entry for each file, whatever its configurations. */
function linkageOf(result: MigrationResult): Linkage[] {
  const merged = new Map<SourceFile, Linkage>();
  for (const unit of result.linkage) {
    const { defines = [], needs = [] } = merged.get(unit.file) ?? {};
    merged.set(unit.file, {
      file: unit.file,
      defines: [...defines, ...unit.defines],
      needs: [...needs, ...unit.needs],
    });
  }
  return [...merged.values()];
}

export function groupPrograms(units: readonly Linkage[], root: string): { name: string; files: SourceFile[] }[] {
  const mains = units.filter((unit) => unit.defines.includes('main'));
  const others = units.filter((unit) => !unit.defines.includes('main'));
  const definers = new Map<string, Linkage[]>();
  for (const unit of others) for (const name of unit.defines) definers.set(name, [...(definers.get(name) ?? []), unit]);

  const names = programNames(mains, root);
  return mains.map((main, index) => {
    const members = new Set([main]);
    const defined = new Set(main.defines);
    const take = (unit: Linkage): void => {
      members.add(unit);
      for (const name of unit.defines) defined.add(name);
    };
    for (const member of members) {
      for (const name of member.needs) {
        const definer = defined.has(name) ? undefined : nearestTo(member, definers.get(name) ?? []);
        if (definer) take(definer);
      }
    }
    // A unit that nothing calls may still act, through a constructor attribute. A lone program is its only home.
    for (const unit of mains.length === 1 ? others : []) {
      if (!unit.defines.some((name) => defined.has(name))) take(unit);
    }
    return { name: names[index], files: units.filter((unit) => members.has(unit)).map((unit) => unit.file) };
  });
}

function nearestTo(user: Linkage, candidates: readonly Linkage[]): Linkage | undefined {
  const folder = dirname(user.file.realPath);
  const distance = ({ file }: Linkage): number => {
    const shared = commonFolder([folder, dirname(file.realPath)]);
    return relative(shared, file.realPath).split(sep).length - 1000 * shared.split(sep).length;
  };
  return candidates.toSorted((a, b) => distance(a) - distance(b))[0];
}

/** Each is named after the file of its `main`, with the folders in front where that alone is ambiguous. */
function programNames(mains: readonly Linkage[], root: string): string[] {
  const stems = mains.map(({ file }) => basename(file.path));
  const paths = mains.map(({ file }, index) =>
    stems.indexOf(stems[index]) === stems.lastIndexOf(stems[index]) ? stems[index] : relative(root, file.realPath),
  );
  return safeNames(paths);
}

/** Distinct names for source paths, without their extensions and without any character that is syntax somewhere. */
export function safeNames(paths: readonly string[]): string[] {
  const taken = new Set<string>();
  return paths.map((path) => {
    const base = path
      .replace(/\.c(fa)?$/, '')
      .replaceAll(sep, '-')
      .replace(/^[.-]|[^\w.-]/g, '_');
    let name = base;
    for (let count = 2; taken.has(name); count++) name = `${base}-${count}`;
    taken.add(name);
    return name;
  });
}
