import { builtinCodemods } from '../../codemods/index.js';
import { UsageError } from '../project/errors.js';
import { globPattern } from '../project/paths.js';
import type { Codemod } from '../rewrite/codemod.js';
import { nearestName } from '../source/nearest.js';

/** The first three are globs of names, in which `*` also matches a slash. */
export interface CodemodChoice {
  readonly only: readonly string[] | undefined;
  readonly enable: readonly string[];
  readonly skip: readonly string[];
  readonly transforms: readonly string[];
  readonly keepC: boolean;
}

/** A user's codemods run after the built-in ones, unless they are skipped by name. */
export async function chooseCodemods({ only, enable, skip, transforms, keepC }: CodemodChoice): Promise<Codemod[]> {
  if (keepC && transforms.length === 0) {
    throw new UsageError('--keep-c needs a codemod of your own (-t), as the built-in ones write Cforall');
  }
  const own = transforms.length > 0 ? await (await import('./load-transform.js')).loadTransforms(transforms) : [];
  const all = [...builtinCodemods, ...own];
  const twin = own.find((codemod) => all.find(({ name }) => name === codemod.name) !== codemod);
  if (twin) throw new UsageError(`two codemods are named '${twin.name}'`);

  const named = (globs: readonly string[]): Codemod[] => globs.flatMap((glob) => codemodsMatching(glob, all));
  const defaults = builtinCodemods.filter((codemod) => codemod.isDefault !== false);
  const wanted = new Set([...(only ? named(only) : defaults), ...named(enable), ...own]);
  const skipped = new Set(named(skip));
  return (keepC ? own : all).filter((codemod) => wanted.has(codemod) && !skipped.has(codemod));
}

/** At least one. A name may leave out its group, as in `tuples`. */
export function codemodsMatching(glob: string, codemods: readonly Codemod[]): Codemod[] {
  const shortName = (name: string): string => name.replace(/.*\//, '');
  const pattern = globPattern(glob.replace(/\*+/g, '**'));
  const matches = codemods.filter(({ name }) => pattern.test(name) || shortName(name) === glob);
  if (matches.length > 0) return matches;

  const names = codemods.map(({ name }) => name);
  const groups = names.map((name) => name.replace(/\/.*/, '/*'));
  const short = nearestName(glob, names.map(shortName));
  const nearest = nearestName(glob, [...names, ...groups]) ?? names.find((name) => shortName(name) === short);
  const hint = nearest ? `did you mean '${nearest}'?` : "'cfa-migrate list' names them all";
  throw new UsageError(`no codemod matches '${glob}'; ${hint}`);
}
