// What the locals of one function require of each other: that they go in reverse order, and that no `goto` enters a
// scope. A ladder's `goto`s do, but once its destroys are gone, each of them can be the `return` that it led to.
import {
  findAll,
  skipParens,
  stepsAfter,
  type Entity,
  type FunctionDefinition,
  type GotoStatement,
  type LabeledStatement,
  type Node,
  type ProgramAnalysis,
  type ReturnStatement,
} from 'cfa-migrate';
import { contains } from '../written-code.js';
import { isInScope, type ScopedObject } from './scopes.js';
import { resultOf, type Obstacle } from './shapes.js';
import { onlyFrees } from './unseen-destroys.js';

/** A label after which only destroys that are removed stand before the function's end. */
export interface ExitLabel {
  readonly statement: LabeledStatement;
  readonly gotos: readonly GotoStatement[];
  /** None at the end of a `void` function. */
  readonly exit: ReturnStatement | undefined;
}

export interface Frame {
  readonly objects: readonly ScopedObject[];
  readonly exitLabels: readonly ExitLabel[];
  readonly refused: ReadonlyMap<ScopedObject, Obstacle>;
}

/** Whether the value is short enough to repeat, and means the same anywhere in the function. */
function canRepeat({ value }: ReturnStatement, owner: FunctionDefinition, analysis: ProgramAnalysis): boolean {
  if (!value) return true;
  const isUnique = (symbol: Entity | undefined): boolean =>
    !!symbol &&
    analysis
      .entitiesNamed(symbol.name)
      .every((other) => other === symbol || other.owner !== owner || other.kind === 'label');
  const isShort = findAll(value, 'CallExpression').length === 0 && findAll(skipParens(value), 'Identifier').length <= 3;
  return isShort && findAll(value, 'Identifier').every(({ symbol }) => symbol?.kind === 'member' || isUnique(symbol));
}

function exitLabelOf(
  statement: LabeledStatement,
  removed: ReadonlySet<Node>,
  owner: FunctionDefinition,
  analysis: ProgramAnalysis,
): ExitLabel | undefined {
  const label = statement.label.symbol;
  const gotos = (label?.uses ?? []).flatMap(({ parent }) => (parent?.kind === 'GotoStatement' ? [parent] : []));
  if (!label || gotos.length < label.uses.length || analysis.hiddenMentionOf(label) || statement.first.expansion)
    return undefined;
  let outermost: Node = statement;
  while (outermost.parent?.kind === 'LabeledStatement') outermost = outermost.parent;
  if (outermost.parent?.kind !== 'Block') return undefined;
  const items: readonly Node[] = outermost.parent.items;
  const unlabeled = (node: Node | undefined): Node | undefined =>
    node?.kind === 'LabeledStatement' ? unlabeled(node.body) : node;
  const tail = items.slice(items.indexOf(outermost)).flatMap((item) => unlabeled(item) ?? []);
  const end = tail.findIndex((item) => item.kind !== 'EmptyStatement' && !removed.has(item));
  if (!tail.slice(0, end < 0 ? undefined : end).some((item) => removed.has(item))) {
    // The last rung of a ladder has no destroy of its own.
    const above = unlabeled(items[items.indexOf(outermost) - 1]);
    if (!above || !removed.has(above)) return undefined;
  }
  if (end < 0)
    return outermost.parent === owner.body && resultOf(owner)?.kind === 'void'
      ? { statement, gotos, exit: undefined }
      : undefined;
  const exit = tail[end];
  return exit.kind === 'ReturnStatement' && canRepeat(exit, owner, analysis) ? { statement, gotos, exit } : undefined;
}

function jumpIntoScope(
  object: ScopedObject,
  exitLabels: readonly ExitLabel[],
  analysis: ProgramAnalysis,
): Node | undefined {
  const { owner, start, variable } = object;
  const graph = analysis.graphOf(owner);
  const replaced = new Set<Node | undefined>(exitLabels.flatMap(({ gotos }) => gotos));
  const labels = findAll(object.block, 'LabeledStatement').filter((label) => isInScope(object, label));
  const entries = labels
    .flatMap(({ label }) => label.symbol?.uses ?? [])
    .filter((use) => !isInScope(object, use) || use.parent?.kind === 'LabelAddress');
  const lasting = entries.find(({ parent }) => !replaced.has(parent));
  if (lasting || entries.length === 0) return lasting;
  const unconstructed = stepsAfter([graph.entry], ({ node }) => node === start);
  return variable.uses.find((use) => [graph.at(use)].some((step) => step && unconstructed.has(step)));
}

function obstacleFor(
  object: ScopedObject,
  frame: Omit<Frame, 'refused'>,
  analysis: ProgramAnalysis,
): Obstacle | undefined {
  const { lifecycle, declarator, overtaken, block } = object;
  const isOlder = ({ start, declarator: other }: ScopedObject): boolean =>
    start === object.start ? other.first.index < declarator.first.index : start.first.index < object.start.first.index;
  const mayGoFirst = (other: ScopedObject): boolean =>
    isOlder(other) || (onlyFrees(lifecycle.destroy, analysis) && onlyFrees(other.lifecycle.destroy, analysis));
  for (const call of overtaken) {
    const other = frame.objects.find(({ destroys }) => destroys.some((statement) => contains(statement, call)));
    if (!other)
      return { reason: 'destroyed-early', message: 'code runs between its destroy and the end of its scope', at: call };
    if (!mayGoFirst(other))
      return { reason: 'destroyed-out-of-order', message: 'it is destroyed before a newer object', at: call };
  }
  const managed = findAll(block, 'InitDeclarator').find(
    (other) => isInScope(object, other) && other.form !== '@=' && analysis.isManaged(other.type),
  );
  if (managed && lifecycle.destroy)
    return { reason: 'destroyed-out-of-order', message: 'it is destroyed before a newer object', at: managed };
  const jump = jumpIntoScope(object, frame.exitLabels, analysis);
  return jump && { reason: 'jump-into-scope', message: 'a goto would jump past its construction', at: jump };
}

/** `candidates` are locals of one function. Each that is refused can take others with it. */
export function frameOf(candidates: readonly ScopedObject[], analysis: ProgramAnalysis): Frame {
  const { owner } = candidates[0];
  const refused = new Map<ScopedObject, Obstacle>();
  for (;;) {
    const objects = candidates.filter((object) => !refused.has(object));
    const removed = new Set(objects.flatMap(({ destroys }) => destroys));
    const exitLabels = findAll(owner.body, 'LabeledStatement').flatMap(
      (label) => exitLabelOf(label, removed, owner, analysis) ?? [],
    );
    for (const object of objects) {
      const obstacle = obstacleFor(object, { objects, exitLabels }, analysis);
      if (obstacle) refused.set(object, obstacle);
    }
    if (objects.length + refused.size === candidates.length) return { objects, exitLabels, refused };
  }
}
