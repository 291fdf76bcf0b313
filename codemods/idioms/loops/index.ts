import {
  analysisOf,
  append,
  blockedBy,
  closest,
  defineCodemod,
  findAll,
  integerValue,
  intType,
  isInteger,
  type Blocker,
  type Codemod,
  type Context,
  type Entity,
  type Node,
  type ProgramAnalysis,
} from 'cfa-migrate';
import { functionsToPlan } from './copies.js';
import {
  countedLoopOf,
  hiddenUseBlocker,
  ownIndexBlocker,
  removeIndexDeclaration,
  type CountedLoop,
} from './counted-loop.js';
import { rangeOf } from './range.js';

export const loops: Codemod = defineCodemod({
  name: 'idioms/loops',
  description: 'Turns counting for loops into ranges, and removes the index declarations that they no longer need.',
  example: {
    before: `
static int sum(const int *price, int n) {
    int i, total = 0;
    for (i = 0; i < n; i++)
        total += price[i];
    return total;
}`,
    after: `
static int sum(const int *price, int n) {
    int total = 0;
    for (i; n)
        total += price[i];
    return total;
}`,
  },
  plan(context: Context): void {
    if (context.dialect !== 'cforall') return;
    const analysis = analysisOf(context);
    for (const definition of functionsToPlan(['ForStatement'], context, analysis)) {
      const candidates = findAll(definition.body, 'ForStatement').flatMap((node) => countedLoopOf(node) ?? []);
      const counting = candidates.filter(
        ({ node, index }) => index.type.kind === 'arithmetic' && closest(node, 'FunctionDefinition') === definition,
      );
      for (const indexes of groupByDeclaration(convertibleLoops(counting, context, analysis))) {
        convert(indexes, context, analysis);
      }
    }
  },
});

/** Lists the loops of each index. */
function convertibleLoops(
  candidates: readonly CountedLoop[],
  context: Context,
  analysis: ProgramAnalysis,
): CountedLoop[][] {
  const isAccepted = (group: readonly CountedLoop[], blocker: Blocker | undefined): boolean => {
    if (blocker) for (const { header } of group) context.refuse(header, blocker.id, blocker.message, blocker.span);
    return !blocker;
  };
  const byIndex = new Map<Entity, CountedLoop[]>();
  for (const loop of candidates) {
    if (isAccepted([loop], typeBlocker(loop) ?? ownIndexBlocker(loop, analysis))) append(byIndex, loop.index, loop);
  }
  return [...byIndex.values()].filter((group) => isAccepted(group, hiddenUseBlocker(group, analysis)));
}

function typeBlocker({ index, node, bound, isDescending, isInclusive }: CountedLoop): Blocker | undefined {
  const { type, name } = index;
  if (type.kind !== 'arithmetic' || !isInteger(type) || type.rank < intType.rank || type.qualifiers !== 0) {
    return blockedBy('index-type', `'${name}' is not a plain integer at least as wide as int`, index.declarations[0]);
  }
  if (!isInteger(bound.type) && bound.type.kind !== 'zero' && bound.type.kind !== 'one') {
    return blockedBy('bound-type', 'the bound is not an integer', bound);
  }
  const mayWrap = isDescending && isInclusive && !type.isSigned && (integerValue(bound) ?? 0n) <= 0n;
  return mayWrap
    ? blockedBy('unsigned-countdown', `'${name}' is unsigned and may wrap below the bound`, node)
    : undefined;
}

/** Indexes that share a declaration go in one change set, so that the last of them can take the declaration along. */
function groupByDeclaration(indexes: readonly CountedLoop[][]): Iterable<CountedLoop[][]> {
  const groups = new Map<Node | undefined, CountedLoop[][]>();
  for (const group of indexes) append(groups, group[0].index.definition?.parent, group);
  return groups.values();
}

function convert(indexes: readonly CountedLoop[][], context: Context, analysis: ProgramAnalysis): void {
  const names = indexes.map(([{ index }]) => `'${index.name}'`).join(', ');
  const change = context.change(indexes[0][0].header, `count ${names} with ranges`);
  for (const group of indexes) {
    change.claim(group[0].index);
    for (const loop of group) change.replace(loop.header, rangeOf(loop, context, analysis));
    removeIndexDeclaration(change, group);
  }
}
