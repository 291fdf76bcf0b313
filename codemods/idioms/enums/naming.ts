// Names for what the conversion adds: a tag for a group that has none, and a structure for several columns.
import { isKeyword, unitOf, type Context, type Entity, type ProgramAnalysis, type ResolvedUnit } from 'cfa-migrate';
import type { Carriers } from './carriers.js';
import type { Column } from './columns.js';
import type { Group } from './groups.js';
import { stop } from './obstacle.js';

const noiseWords = /^(?:names?|strs?|strings?|texts?|labels?|words?|to|of|get|table|tab)$/;

function wordsOf(name: string): string[] {
  return name
    .replace(/([a-z\d])([A-Z])/g, '$1_$2')
    .toLowerCase()
    .split('_')
    .filter(Boolean);
}

function commonWords(names: readonly string[]): string[] {
  const [first, ...others] = names.map(wordsOf);
  const end = first.findIndex(
    (word, index) => index === first.length - 1 || others.some((words) => words[index] !== word),
  );
  return first.slice(0, end);
}

/** Whether a table has the group's length, and says that it holds the names of that type: `op_names` for `enum op`. */
export function isNamedAfter({ name, type, declarations }: Entity, group: Group): boolean {
  if (type.kind !== 'array' || type.length !== group.names.length) return false;
  const { tag, typedef } = group.kind === 'enum' ? group.enumeration : { tag: undefined, typedef: undefined };
  const subject = wordsOf(name).filter((word) => !noiseWords.test(word));
  const own = [wordsOf(tag?.name ?? ''), wordsOf(typedef?.name.replace(/_t$/, '') ?? ''), commonWords(group.names)];
  const isSeen = unitOf(declarations[0]).source.files.includes(group.place.file);
  return isSeen && subject.length > 0 && own.some((words) => words.join() === subject.join());
}

/** How to write the type, if it has a name. A variable or even a member of that name hides a tag without its `enum`. */
export function existingTypeName({ group }: Carriers, analysis: ProgramAnalysis): string | undefined {
  if (group.kind !== 'enum') return undefined;
  const { typedef, tag } = group.enumeration;
  const isOnlyType = ({ name }: Entity): boolean =>
    !isKeyword(name, 'cforall') &&
    analysis.entitiesNamed(name).every(({ kind }) => kind === 'typedef' || kind === 'tag');
  const bare = [typedef, tag].find((entity) => entity && isOnlyType(entity));
  if (bare) return bare.name;
  if (tag) return `enum ${isKeyword(tag.name, 'cforall') ? '``' : ''}${tag.name}`;
  return typedef && stop('name-clash', `'${typedef.name}' also names something else`, group.place);
}

/** `JOB_QUEUED` and `state_names` give `job_state`. */
export function inventTypeName(
  carriers: Carriers,
  columns: readonly Column[],
  units: readonly ResolvedUnit[],
  context: Context,
  taken: Set<string>,
): string {
  const { group, promoted, analysis } = carriers;
  const holder =
    [...promoted].find(({ kind }) => kind === 'member') ?? [...promoted].find(({ kind }) => kind !== 'function');
  const source = columns[0]?.name ?? holder?.name ?? '';
  const subject = wordsOf(source)
    .map((word) => word.replace(/(?<=...)names?$/, ''))
    .filter((word) => word.length > 2 && !noiseWords.test(word));
  const stem = [...new Set([...commonWords(group.names), ...subject])].join('_') || 'constant';
  const choices = [stem, `${stem}_kind`, `${stem}_type`].filter((choice) => !taken.has(choice));
  const name = freeTypeName(choices, units, analysis) ?? context.freshName(`${stem}_enum`, group.place);
  taken.add(name);
  return name;
}

/** A tag is a type name in every scope, so no local may have its name either. */
export function freeTypeName(
  choices: readonly string[],
  units: readonly ResolvedUnit[],
  analysis: ProgramAnalysis,
): string | undefined {
  const isFreeIn = (unit: ResolvedUnit, name: string): boolean =>
    unit.lookUp(name).length === 0 && !unit.lookUpTag(name) && !unit.tree.source.macros.has(name);
  return choices.find(
    (name) =>
      /^[a-z_]/i.test(name) &&
      !isKeyword(name, 'cforall') &&
      analysis.entitiesNamed(name).length === 0 &&
      analysis.mentionsOf(name).length === 0 &&
      units.every((unit) => isFreeIn(unit, name)),
  );
}

/** `coin_name` and `coin_cents` give `name` and `cents`. */
export function fieldNames(columns: readonly Column[], units: readonly ResolvedUnit[]): string[] {
  const names = columns.map(({ name }) => name);
  const shared = commonWords(names).length;
  const short = names.map((name) =>
    wordsOf(name)
      .slice(shared)
      .join('_')
      .replace(names.every((each) => /[^s]s$/i.test(each)) ? /s$/ : /(?<=name|label)s$/, ''),
  );
  const isUsable = (name: string): boolean =>
    /^[a-z]/.test(name) && !isKeyword(name, 'cforall') && units.every(({ tree }) => !tree.source.macros.has(name));
  if (short.every(isUsable) && new Set(short).size === short.length) return short;
  return names.map((name, index) => (names.indexOf(name) === index ? name : `${name}${index + 1}`));
}
