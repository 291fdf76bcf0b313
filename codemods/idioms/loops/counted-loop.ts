// Recognises a `for` that steps one integer from a start to a bound, and decides whether the loop may own that index.
import {
  accessOf,
  blockedBy,
  closest,
  integerValue,
  isAutomatic,
  isFloating,
  mentionBlocker,
  skipParens,
  unitOf,
  variableOf,
  walk,
  writtenSpan,
  type Blocker,
  type ChangeSet,
  type Declaration,
  type Entity,
  type Expression,
  type ForStatement,
  type Identifier,
  type Node,
  type ProgramAnalysis,
  type Span,
} from 'cfa-migrate';
import { contains, isPlain, startsLine, trailingCommentOf } from '../written-code.js';

export interface CountedLoop {
  readonly node: ForStatement;
  readonly index: Entity;
  readonly declaresIndex: boolean;
  readonly start: Expression;
  readonly bound: Expression;
  readonly isInclusive: boolean;
  readonly isDescending: boolean;
  /** None for a step of one. */
  readonly stride: Expression | undefined;
  /** The text between the parentheses. */
  readonly header: Span;
}

const mirrored: Readonly<Record<string, string>> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

/** A loop whose header a macro writes is none. */
export function countedLoopOf(node: ForStatement): CountedLoop | undefined {
  const { initializer, condition, step } = node;
  if (!initializer || !condition || !step || node.first.expansion || node.alternate) return undefined;
  const setUp = readInitializer(initializer);
  const test = skipParens(condition);
  if (!setUp || test.kind !== 'BinaryExpression' || test.operatorToken.expansion) return undefined;
  const { index, start } = setUp;
  const isMirrored = variableOf(test.left) !== index;
  if (isMirrored && variableOf(test.right) !== index) return undefined;
  const bound = isMirrored ? test.left : test.right;
  const advance = readStep(skipParens(step), index);
  const order = test.operator === '!=' && advance && meetsBound(start, bound, advance, index) ? '<' : undefined;
  const operator =
    order ?? (test.operator in mirrored ? (isMirrored ? mirrored[test.operator] : test.operator) : undefined);
  if (!advance || !operator || advance.isDescending !== operator.startsWith('>')) return undefined;
  const header = headerOf(node);
  const declaresIndex = initializer.kind === 'Declaration';
  return (
    header && { node, index, declaresIndex, start, bound, isInclusive: operator.endsWith('='), ...advance, header }
  );
}

/** Whether counting up by one must reach the bound from below, so that `!=` says the same as `<`. */
function meetsBound(
  start: Expression,
  bound: Expression,
  { stride }: Pick<CountedLoop, 'stride'>,
  index: Entity,
): boolean {
  const [low, high] = [integerValue(start), integerValue(bound)];
  if (stride || low === undefined || low < 0n) return false;
  if (high !== undefined) return low <= high && high < 2n ** 31n;
  const limit = variableOf(bound);
  const isFixed = limit?.kind === 'parameter' && limit.uses.every((use) => accessOf(use).kind === 'read');
  return (
    low === 0n &&
    isFixed &&
    limit.type.bare === index.type.bare &&
    index.type.kind === 'arithmetic' &&
    !index.type.isSigned
  );
}

function readInitializer(initializer: Declaration | Expression): { index: Entity; start: Expression } | undefined {
  if (initializer.kind === 'Declaration') {
    if (initializer.declarators.length !== 1) return undefined;
    const [{ symbol, initializer: start, attributes }] = initializer.declarators;
    return attributes.length === 0 && symbol && start && start.kind !== 'InitializerList'
      ? { index: symbol, start }
      : undefined;
  }
  if (initializer.kind !== 'AssignmentExpression' || initializer.operator !== '=') return undefined;
  const index = variableOf(initializer.left);
  return index && !initializer.operatorToken.expansion ? { index, start: initializer.right } : undefined;
}

function readStep(step: Expression, index: Entity): Pick<CountedLoop, 'isDescending' | 'stride'> | undefined {
  if (step.first.expansion) return undefined;
  if (step.kind === 'UnaryExpression' || step.kind === 'PostfixExpression') {
    const isStep = (step.operator === '++' || step.operator === '--') && variableOf(step.operand) === index;
    return isStep ? { isDescending: step.operator === '--', stride: undefined } : undefined;
  }
  if (step.kind !== 'AssignmentExpression' || variableOf(step.left) !== index) return undefined;
  const sum = step.operator === '=' ? skipParens(step.right) : undefined;
  const isSum = sum?.kind === 'BinaryExpression' && variableOf(sum.left) === index && !sum.operatorToken.expansion;
  const [operator, stride] = isSum ? [`${sum.operator}=`, sum.right] : [step.operator, step.right];
  if ((operator !== '+=' && operator !== '-=') || (integerValue(stride) ?? 1n) <= 0n || isFloating(stride.type))
    return undefined;
  const isOne = stride.kind === 'NumberLiteral' && stride.text === '1' && !stride.first.expansion;
  return { isDescending: operator === '-=', stride: isOne ? undefined : stride };
}

function headerOf({ first, initializer, step }: ForStatement): Span | undefined {
  if (!initializer || !step) return undefined;
  const text = writtenSpan({ first: initializer.first, last: step.last });
  let last = step.last;
  while (last.expansion) last = last.expansion.close;
  const header = { file: first.file, start: text.start, end: last.end };
  const hasDirective = /^\s*#/m.test(first.file.text.slice(header.start, header.end));
  return initializer.first.expansion || last.file !== first.file || hasDirective ? undefined : header;
}

/** The entity's uses inside a node, found by bisection, since one index can serve thousands of loops. */
export function usesWithin(entity: Entity, node: Node): Identifier[] {
  const uses = sortedUses.get(entity) ?? entity.uses.toSorted((a, b) => a.first.index - b.first.index);
  sortedUses.set(entity, uses);
  const countBefore = (index: number): number => {
    let [low, high] = [0, uses.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (uses[middle].first.index < index) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return uses.slice(countBefore(node.first.index), countBefore(node.last.index + 1));
}

const sortedUses = new WeakMap<Entity, Identifier[]>();

/** What keeps the loop from having a new variable in place of its index. */
export function ownIndexBlocker(loop: CountedLoop, analysis: ProgramAnalysis): Blocker | undefined {
  const { node, index } = loop;
  const { name, owner } = index;
  if (!owner || !isAutomatic(index)) return blockedBy('index-not-local', `'${name}' is not a local variable`, node);
  const flow = analysis.flowOf(owner);
  const pin = flow.pinOf(index) ?? flow.graph.setjmpCalls[0];
  if (pin) return blockedBy('index-escapes', `'${name}' can be reached from outside the loop`, pin);
  const change = usesWithin(index, node.body).find((use) => !/^(read|discard|unevaluated)$/.test(accessOf(use).kind));
  if (change) return blockedBy('index-changed', `the loop's body can change '${name}'`, change);
  for (const part of [loop.start, loop.bound, loop.stride]) {
    const [use] = part ? usesWithin(index, part) : [];
    if (use) return blockedBy('range-uses-index', `the range depends on '${name}'`, use);
  }
  if (loop.declaresIndex) return undefined;

  const entry = entryInto(node);
  if (entry) return blockedBy('jump-into-loop', 'a jump enters the loop', entry);
  for (const step of [flow.graph.after(node), ...exitsOf(node).map((jump) => flow.graph.before(jump))]) {
    if (!flow.isLiveAt(index, step)) continue;
    const read = (step && flow.nextReadOf(index, step)) ?? node;
    return blockedBy('index-outlives-loop', `'${name}' is read after the loop`, read);
  }
  return undefined;
}

/** A label in the loop that is reached from outside it. */
function entryInto(loop: ForStatement): Node | undefined {
  let entry: Node | undefined;
  let innerSwitch: Node | undefined;
  walk(loop.body, (node) => {
    const isInSwitch = innerSwitch !== undefined && contains(innerSwitch, node);
    if (node.kind === 'SwitchStatement' && !isInSwitch) innerSwitch = node;
    if (node.kind === 'CaseStatement' && !isInSwitch) entry ??= node;
    if (node.kind !== 'LabeledStatement') return;
    entry ??= node.label.symbol?.uses.find((use) => !contains(loop, use) || use.parent?.kind === 'LabelAddress');
  });
  return entry;
}

/** The jumps that may leave the loop other than to its end. */
function exitsOf(loop: ForStatement): Node[] {
  const exits: Node[] = [];
  walk(loop.body, (node) => {
    if (node.kind === 'ComputedGotoStatement' || node.kind === 'FallthroughStatement' || node.kind === 'AsmStatement') {
      const owner = node.kind === 'FallthroughStatement' ? closest(node, 'SwitchStatement') : undefined;
      if (!owner || !contains(loop, owner)) exits.push(node);
    } else if (node.kind === 'GotoStatement' || node.kind === 'BreakStatement' || node.kind === 'ContinueStatement') {
      const target = node.label?.symbol?.definition;
      const namesThisLoop = target === loop.parent && node.kind !== 'GotoStatement';
      if (node.label && !namesThisLoop && !(target && contains(loop, target))) exits.push(node);
    }
  });
  return exits;
}

/** Whether the loops, which share one index, leave any use of its declaration. */
export function isIndexNeededBeside(loops: readonly CountedLoop[]): boolean {
  const { index } = loops[0];
  const covered = loops.reduce((count, { node }) => count + usesWithin(index, node).length, 0);
  const { definition } = index;
  if (covered < index.uses.length || definition?.kind !== 'InitDeclarator' || definition.first.expansion) return true;
  const { initializer, parent } = definition;
  if (parent?.parent?.kind !== 'Block') return true;
  return (
    initializer !== undefined && (initializer.kind === 'InitializerList' || integerValue(initializer) === undefined)
  );
}

/** Code that no configuration compiles might read the index after one of the loops, or jump out to code that does. */
export function hiddenUseBlocker(loops: readonly CountedLoop[], analysis: ProgramAnalysis): Blocker | undefined {
  const { index, declaresIndex } = loops[0];
  if (declaresIndex) return undefined;
  const spans = loops.map(({ node }) => writtenSpan(node));
  const outside = analysis
    .hiddenMentionsOf(index)
    .find(({ token }) => !spans.some(({ start, end }) => token.start >= start && token.start < end));
  if (outside) return mentionBlocker(index.name, outside);
  if (!isIndexNeededBeside(loops)) return undefined;
  const hidden = loops.flatMap(({ node }) => analysis.hiddenTextIn(node)).find(({ kind }) => kind === 'inactive-code');
  return hidden && blockedBy(hidden.kind, 'the loop holds code that no configuration compiles', hidden.token);
}

export function removeIndexDeclaration(change: ChangeSet, loops: readonly CountedLoop[]): void {
  const { index, declaresIndex } = loops[0];
  const { definition } = index;
  if (declaresIndex || !definition || isIndexNeededBeside(loops)) return;
  change.remove(definition);
  // A comment on the index goes to the first loop that declares it anew.
  const declaration = definition.parent as Declaration;
  const comment = declaration.declarators.length === 1 && trailingCommentOf(declaration);
  const { node } = loops[0];
  const { file, start } = node.first;
  if (!comment || !startsLine(node.first) || node.parent?.kind !== 'Block') return;
  const close = unitOf(node).source.tokens[node.body.first.index - Number(node.body.kind !== 'Block')];
  const endsLine =
    /^[ \t]*\r?\n/.test(file.text.slice(close.end, close.end + 80)) && file.lineAt(close.end) === file.lineAt(start);
  change.remove(comment);
  if (endsLine && isPlain(close)) change.insertAfter(close, [' ', comment]);
  else change.insertBefore(node, comment);
}
