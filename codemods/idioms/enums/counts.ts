// What becomes of the code that is there only because the constants were numbers with a count at their end.
import {
  closest,
  findAll,
  itemsOf,
  unitOf,
  withParens,
  writtenSpan,
  type ChangeSet,
  type Context,
  type Expression,
  type FlowGraph,
  type Node,
} from 'cfa-migrate';
import type { Arm } from '../choose/switch.js';
import { isPlain } from '../written-code.js';
import { Carriers } from './carriers.js';
import type { Table } from './columns.js';

/** The assertions that a table has an entry for each member, which now holds by construction. */
export function lengthAssertionsOf(tables: readonly Table[], carriers: Carriers): Node[] {
  return tables.flatMap(({ lengths }) =>
    lengths.flatMap((length) => {
      const test = length.parent;
      if (test?.kind !== 'BinaryExpression' || test.operator !== '==') return [];
      const other = test.left === length ? test.right : test.left;
      const assertion = withParens(test).parent;
      return assertion?.kind === 'StaticAssertion' && carriers.constantName(other) === carriers.group.count
        ? [assertion]
        : [];
    }),
  );
}

/** Removes a label `case COUNT:`, which only kept the compiler from warning. Returns whether that could be done. */
export function removeCountLabel(change: ChangeSet, value: Node, arms: readonly Arm[], graph: FlowGraph): boolean {
  const position = arms.findIndex(({ labels }) =>
    labels.some(({ values }) => values.length === 1 && values[0] === value),
  );
  const label = value.parent;
  if (position < 0 || label?.kind !== 'CaseStatement' || !label.body || !isPlain(label.first)) return false;
  const { labels, items } = arms[position];
  if (labels.length > 1) {
    const colon = unitOf(label).source.tokens[value.last.index + 1];
    change.remove({ file: colon.file, start: label.first.start, end: colon.end });
    return true;
  }
  const above = arms[position - 1]?.items ?? [];
  const fallsThrough = (item: Node): boolean =>
    item.kind === 'FallthroughStatement' || findAll(item, 'FallthroughStatement').length > 0;
  const isChoose = closest(label, 'SwitchStatement')?.keyword === 'choose';
  const isEntered = isChoose
    ? above.some(fallsThrough)
    : above.length > 0 && graph.canComplete(above[above.length - 1]);
  if (
    isEntered ||
    items.some((item) => /^(Labeled|Declaration)/.test(item.kind) || findAll(item, 'LabeledStatement').length > 0)
  )
    return false;
  for (const node of [label, ...items.slice(1)]) change.remove(node);
  return true;
}

/** A member cannot be a designator, so `[B] = x` becomes a comment and `x`, where the elements stand in order. */
export function removeDesignator(change: ChangeSet, value: Expression, context: Context): boolean {
  const item = value.parent?.parent;
  const list = item?.parent;
  if (item?.kind !== 'DesignatedInitializer' || list?.kind !== 'InitializerList' || item.designators.length > 1)
    return false;
  const isInOrder = itemsOf(list).every(({ path }, position) => path.length === 1 && path[0] === position);
  if (!isInOrder || !isPlain(item.first)) return false;
  const span = { file: item.first.file, start: item.first.start, end: writtenSpan(item.value).start };
  if (/\/[*/]/.test(context.textOf(span))) return false;
  change.replace(span, `/* ${context.textOf(value)} */ `);
  return true;
}
