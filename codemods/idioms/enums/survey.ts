// Works out what belongs to a group: its loops, its carriers and its columns. Each depends on the others, since a loop's
// index is a carrier, a table is known by the carriers that index it, and a loop by the table that it reads. So loops
// are guessed from their bounds first, and settled once the columns are known.
import {
  append,
  closest,
  destinationOf,
  integerValue,
  skipParens,
  withParens,
  type Blocker,
  type Entity,
  type Expression,
  type ProgramAnalysis,
  type ProgramSymbol,
  type SwitchStatement,
} from 'cfa-migrate';
import { hiddenUseBlocker, ownIndexBlocker, usesWithin, type CountedLoop } from '../loops/counted-loop.js';
import { Carriers } from './carriers.js';
import type { Census } from './census.js';
import { arrayIndexedBy, elementTypeOf, isText, readNameSwitch, readTable, switchOn, type Column } from './columns.js';
import type { Group } from './groups.js';
import { isNamedAfter } from './naming.js';

export interface Survey {
  readonly carriers: Carriers;
  readonly columns: readonly Column[];
  /** Why a table or a switch of names is not a column. */
  readonly rejection: Blocker | undefined;
}

export function survey(group: Group, census: Census, analysis: ProgramAnalysis): Survey {
  const plain = new Carriers(group, [], census, analysis);
  const spanning = census.loops.filter((loop) => spansGroup(loop, plain) && !ownIndexBlocker(loop, analysis));
  const guessed = spanning.filter(
    (loop) => namesGroup(loop, plain) || usesIndexAsMember(loop, plain, new Set(), analysis),
  );
  const withLoops = (loops: readonly CountedLoop[]): Carriers =>
    loops.length > 0 ? new Carriers(group, loops, census, analysis) : plain;
  const first = withLoops(guessed);
  const { columns, rejection } = findColumns(first, census, analysis);
  if (columns.length === 0) return { carriers: plain, columns, rejection };

  const tables = new Set(columns.flatMap((column) => (column.kind === 'table' ? [column.symbol] : [])));
  const byIndex = new Map<Entity, CountedLoop[]>();
  for (const loop of spanning) if (usesIndexAsMember(loop, first, tables, analysis)) append(byIndex, loop.index, loop);
  const carriers = withLoops([...byIndex.values()].filter((loops) => !hiddenUseBlocker(loops, analysis)).flat());
  return { carriers, ...findColumns(carriers, census, analysis) };
}

/** Whether the index takes each position of the group in turn. */
function spansGroup(
  { start, bound, stride, isDescending, isInclusive, index }: CountedLoop,
  carriers: Carriers,
): boolean {
  const { type } = index;
  const isIndexType =
    carriers.hasOwnType(index) || (type.kind === 'arithmetic' && type.family === 'integer' && type.size >= 4);
  if (stride || isDescending || !isIndexType || integerValue(start) !== 0n) return false;
  return integerValue(bound) === BigInt(carriers.group.names.length - Number(isInclusive));
}

function namesGroup({ start, bound, index }: CountedLoop, carriers: Carriers): boolean {
  return carriers.hasOwnType(index) || [start, bound].some((end) => carriers.constantName(end) !== undefined);
}

function usesIndexAsMember(
  loop: CountedLoop,
  carriers: Carriers,
  tables: ReadonlySet<ProgramSymbol>,
  analysis: ProgramAnalysis,
): boolean {
  if (carriers.hasOwnType(loop.index)) return true;
  return usesWithin(loop.index, loop.node.body).some((use) => {
    const { parent } = withParens(use);
    const array = arrayIndexedBy(use, analysis);
    if (array) return tables.has(array);
    return parent?.kind === 'CastExpression' ? carriers.hasOwnType(parent) : carriers.takesNewType(destinationOf(use));
  });
}

function findColumns(carriers: Carriers, census: Census, analysis: ProgramAnalysis): Omit<Survey, 'carriers'> {
  const arrays = new Set<ProgramSymbol>();
  const switches = new Set<SwitchStatement>();
  for (const value of [...carriers.outermost(), ...carriers.counts()]) {
    const array = arrayIndexedBy(value, analysis) ?? arrayDeclaredWith(value, analysis);
    if (array) arrays.add(array);
    const node = switchOn(value);
    if (node) switches.add(node);
  }
  // A loop that is no range over the group, such as one that runs backwards, still shows which tables go with it.
  for (const { start, bound, index, node } of census.loops) {
    const ends = [start, bound]
      .map(skipParens)
      .map((end) => (end.kind === 'BinaryExpression' && !carriers.constantName(end) ? end.left : end));
    if (!ends.some((end) => carriers.constantName(end))) continue;
    for (const use of usesWithin(index, node.body)) {
      const array = arrayIndexedBy(use, analysis);
      if (array) arrays.add(array);
    }
  }
  for (const table of census.tables) if (isNamedAfter(table, carriers.group)) arrays.add(analysis.symbolOf(table));
  const tablesOf = (accepts: typeof isText): (Column | Blocker)[] =>
    [...arrays]
      .filter((array) => accepts(elementTypeOf(array)))
      .map((array) => readTable(array, carriers.group.names.length, analysis));
  const texts = [...tablesOf(isText), ...[...switches].flatMap((node) => readNameSwitch(node, carriers) ?? [])];
  const columns = texts.filter((each) => 'kind' in each);
  const numbers =
    columns.length > 0 ? tablesOf((type) => type.kind === 'arithmetic').filter((each) => 'kind' in each) : [];
  const isReadByMembers = (column: Column): boolean =>
    column.kind === 'table' &&
    column.reads.length > 0 &&
    column.reads.every(({ indexes }) => carriers.carries(indexes[0]));
  return { columns: [...columns, ...numbers.filter(isReadByMembers)], rejection: texts.find((each) => 'id' in each) };
}

/** The array that has the value as its size or as a designator. */
function arrayDeclaredWith(value: Expression, analysis: ProgramAnalysis): ProgramSymbol | undefined {
  const { parent } = withParens(value);
  if (parent?.kind !== 'ArrayDeclarator' && parent?.kind !== 'IndexDesignator') return undefined;
  const array = closest(parent, 'InitDeclarator')?.symbol;
  return array?.kind === 'variable' && array.type.kind === 'array' ? analysis.symbolOf(array) : undefined;
}
