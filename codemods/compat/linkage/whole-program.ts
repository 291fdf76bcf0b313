// The engine plans again for branches that are off, with only the units that have them. What another unit defines or
// needs cannot be read from those, so such a pass asks the program as it is really built.
import { analysisOf, remembered } from 'cfa-migrate';
import type { Context, Entity, SourceFile } from 'cfa-migrate';

const programs = new WeakMap<readonly SourceFile[], Context>();

export function isBranchPass({ units }: Context): boolean {
  return units.some(({ tree }) => tree.source.configuration.forcedBranches);
}

/** The context of the first pass, which `compatCodemod` records. */
export function wholeProgramOf(context: Context): Context {
  return remembered(programs, context.files, () => context);
}

/** What the linker joins this entity with in the program as it is really built. */
export function linkedNamesakesOf(context: Context, { name, linkage }: Entity): Entity[] {
  const namesakes = linkage === 'external' ? analysisOf(wholeProgramOf(context)).entitiesNamed(name) : [];
  return namesakes.filter((other) => other.linkage === 'external');
}

export function isDefinedInProgram(context: Context, entity: Entity): boolean {
  const isDefinedHere = analysisOf(context).symbolOf(entity).definitions.length > 0;
  return isDefinedHere || linkedNamesakesOf(context, entity).some(({ definition }) => definition);
}
