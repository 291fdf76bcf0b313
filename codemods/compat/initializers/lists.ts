import {
  analysisOf,
  code,
  derailingValuesOf,
  dimensionsOf,
  earlyLastElementsOf,
  integerValue,
  isConst,
  isFlatList,
  isScalar,
  itemsOf,
  joinCode,
  lengthOf,
  skipParens,
} from 'cfa-migrate';
import type {
  Code,
  Context,
  DesignatedInitializer,
  Entity,
  Expression,
  IndexDesignator,
  InitializerItem,
  InitializerList,
  Node,
  ValueRange,
} from 'cfa-migrate';
import { allNodes, compatCodemod, defectiveNodes, useOf } from '../support.js';
import { placeAnonymousMembers } from './anonymous-members.js';

export const lists = compatCodemod({
  name: 'compat/initializer-lists',
  description: 'Spells out the braces, sizes and designators of a list that the reference would read differently.',
  example: {
    before: `struct range { int low, high; };
struct range ranges[] = { 1, 5, 3, 4 };
`,
    after: `struct range { int low, high; };
struct range ranges[] = { { 1, 5 }, { 3, 4 } };
`,
  },
  plan(context) {
    for (const list of defectiveNodes(context, 'brace-elision', 'InitializerList')) braceElements(context, list);
    for (const list of defectiveNodes(context, 'designators-in-unsized-array', 'InitializerList'))
      stateSize(context, list);
    for (const designator of defectiveNodes(context, 'designator-range', 'IndexDesignator'))
      writeIndexes(context, designator);
    for (const list of defectiveNodes(context, 'struct-value-in-list', 'InitializerList')) realign(context, list);
    for (const list of defectiveNodes(context, 'designator-after-last-element', 'InitializerList'))
      putLastElementLast(context, list);
    for (const list of allNodes(context, 'InitializerList')) {
      if (isFlatList(list)) continue;
      placeAnonymousMembers(context, list);
      reportFlexibleElements(context, list);
    }
  },
});

function braceElements(context: Context, list: InitializerList): void {
  const items = itemsOf(list);
  const change = context.change(list, 'write the inner braces');
  items.forEach(({ node, path }, index) => {
    if (path.length < 2) return;
    const [opens, closes] = [items[index - 1]?.path[0] !== path[0], items[index + 1]?.path[0] !== path[0]];
    if (opens || closes) change.wrap(node, opens ? '{ ' : '', closes ? ' }' : '');
  });
}

function stateSize(context: Context, list: InitializerList): void {
  const { parent } = list;
  const owner = parent?.kind === 'CompoundLiteral' ? parent.typeName : parent;
  if (owner?.kind !== 'InitDeclarator' && owner?.kind !== 'TypeName') return;
  const length = lengthOf(list);
  const [dimension] = dimensionsOf(owner.declarator);
  if (dimension.inner)
    context.change(list, 'state the size').replace(dimension, code`${dimension.inner}[${`${length}`}]`);
  else context.change(list, 'state the size').replace(dimension, `[${length}]`);
}

/** Longer ranges would bury the table. */
const longestWrittenRange = 1024n;

function writeIndexes(context: Context, designator: IndexDesignator): void {
  const { index, parent: item } = designator;
  if (item?.kind !== 'DesignatedInitializer') return;

  if (index.kind !== 'ValueRange') return writeIndex(context, item, index);
  const [low, high] = [integerValue(index.low) ?? 0n, integerValue(index.high) ?? 0n];
  const otherRange = item.designators.find(
    (each) => each !== designator && each.kind === 'IndexDesignator' && each.index.kind === 'ValueRange',
  );
  const blocker = otherRange ?? analysisOf(context).sideEffectOf(item.value);
  if (blocker || high - low >= longestWrittenRange) {
    return context.needsManualEdit(
      designator,
      'designator-range',
      'the reference crashes on a range of elements; fill them in a loop',
      blocker,
    );
  }
  const isMoved =
    item.parent?.kind === 'InitializerList' &&
    rangeOf(item) === index &&
    earlyLastElementsOf(item.parent).some(({ node }) => node === item);
  const copies: Code[] = [];
  for (let each = low; each <= (isMoved ? high - 1n : high); each++) {
    const separator = each === low ? '' : (each - low) % 8n === 0n ? ',\n\t' : ', ';
    copies.push([
      separator,
      item.designators.map((part) => (part === designator ? `[${each}]` : part)),
      ' = ',
      item.value,
    ]);
  }
  context.change(designator, 'designate each element of the range').replace(item, copies);
}

/** What the index was computed from stays, in a comment. */
function writeIndex(context: Context, item: DesignatedInitializer, index: Expression): void {
  const change = context.change(index, 'write the index as a number');
  const text = context.textOf(index).replace(/\s+/g, ' ');
  const number = `${integerValue(index)}${/\/[*/]|\*\//.test(text) ? '' : ` /* ${text} */`}`;
  // A macro that writes the whole item has another index at each use.
  const isWholeUse = !context.spanOf(index) && context.spanOf(item) && item.designators.length === 1;
  if (isWholeUse && context.spanOf(item.value))
    change.replace(useOf(context, item), [`[${number}] = `, useOf(context, item.value)]);
  else change.replace(useOf(context, index), number);
}

function designatorsFor(path: InitializerItem['path']): Code {
  return path.map((step) => (typeof step === 'number' ? `[${step}]` : step.name ? ['.', step] : []));
}

function putLastElementLast(context: Context, list: InitializerList): void {
  const change = context.change(list, 'initialize the last element last');
  const moved = earlyLastElementsOf(list).map((item): Code => {
    const { node, path, value } = item;
    // What is left of a range stays where it is.
    if (!rangeOf(node)) change.remove(node);
    return [
      ', ',
      node.kind === 'DesignatedInitializer' && !rangeOf(node) ? node : [designatorsFor(path), ' = ', value],
    ];
  });
  change.wrap(list.items[list.items.length - 1], '', moved);
}

function rangeOf(item: Node): ValueRange | undefined {
  const [first] = item.kind === 'DesignatedInitializer' ? item.designators : [];
  return first?.kind === 'IndexDesignator' && first.index.kind === 'ValueRange' ? first.index : undefined;
}

/** Keeps the items that follow a value for a whole structure in their places. */
function realign(context: Context, list: InitializerList): void {
  const items = itemsOf(list);
  const derailing = derailingValuesOf(list);
  const assigned = new Set<InitializerItem>();
  for (const item of derailing) {
    const next = items[items.indexOf(item) + 1];
    const value = item.value.kind === 'InitializerList' ? item.value : skipParens(item.value);
    const [step] = next.path;
    if (value.kind === 'CompoundLiteral')
      context.change(value, 'write the list in place').replace(item.value, value.initializer);
    else if (list.type.kind === 'record' && typeof step !== 'number' && step?.name && next.path[0] !== item.path[0]) {
      context.change(next.node, `designate '${step.name}'`).wrap(next.node, ['.', step, ' = ']);
    } else assigned.add(item);
  }
  for (const item of assigned) assignPart(context, list, item);
}

function assignPart(context: Context, list: InitializerList, item: InitializerItem): void {
  let [path, root] = [item.path, list];
  for (let outer = enclosingList(root); outer; root = outer, outer = enclosingList(root)) {
    path = [...(itemsOf(outer).find(({ value }) => value === root)?.path ?? []), ...path];
  }
  const variable: Entity | undefined = root.parent?.kind === 'InitDeclarator' ? root.parent.symbol : undefined;
  const declaration = root.parent?.parent;
  const isLast =
    declaration?.kind === 'Declaration' &&
    declaration.declarators.at(-1) === root.parent &&
    declaration.parent?.kind === 'Block';
  const change = context.change(item.value, 'keep the next item in its place');
  if (variable && isLast && !isConst(variable.type) && !isConst(item.target)) {
    change
      .replace(useOf(context, item.value), '{}')
      .insertAfter(declaration, [variable, designatorsFor(path), ' = ', item.value, ';']);
    return;
  }
  const members = item.target.kind === 'record' && !item.target.record.isUnion ? item.target.record.members : undefined;
  if (members?.every(({ name, type }) => name && isScalar(type)) && !analysisOf(context).sideEffectOf(item.value)) {
    change.replace(item.value, ['{ ', joinCode(members.map((member) => code`${item.value}.${member}`)), ' }']);
    return;
  }
  change.abandon();
  context.needsManualEdit(
    item.value,
    'struct-value-in-list',
    'the reference misplaces the item after this structure; assign the parts instead',
  );
}

function enclosingList({ parent }: Node): InitializerList | undefined {
  const holder = parent?.kind === 'DesignatedInitializer' ? parent.parent : parent;
  return holder?.kind === 'InitializerList' ? holder : undefined;
}

function reportFlexibleElements(context: Context, list: InitializerList): void {
  const last = list.type.kind === 'record' ? list.type.record.members?.at(-1) : undefined;
  if (last?.type.kind !== 'array' || last.type.length !== undefined) return;
  const item = itemsOf(list).find(({ path }) => path[0] === last);
  if (item)
    context.needsManualEdit(
      item.node,
      'flexible-array-initializer',
      `the reference cannot initialize the flexible array '${last.name}'; give it a size`,
    );
}
