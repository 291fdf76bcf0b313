// A `choose` leaves at the end of each arm. So a final `break` goes, and an arm that control can run off gains a
// `fallthrough`. The flow graph decides which those are, not the arm's last token.
import {
  blockedBy,
  walk,
  type BlockItem,
  type Blocker,
  type CaseStatement,
  type ChangeSet,
  type Context,
  type FlowGraph,
  type FunctionDefinition,
  type Node,
  type ProgramAnalysis,
  type SwitchStatement,
  type Token,
} from 'cfa-migrate';
import { directivesAbout, directivesBetween, isConditional } from './directives.js';

/** Labels that stand together, and the statements up to the next label. */
export interface Arm {
  readonly labels: CaseStatement[];
  readonly items: BlockItem[];
}

/** None if a label is nested in another statement. */
export function armsOf(node: SwitchStatement): Arm[] | undefined {
  if (node.body.kind !== 'Block') return undefined;
  const arms: Arm[] = [];
  for (const item of node.body.items) {
    const labels: CaseStatement[] = [];
    let inner: BlockItem | undefined = item;
    for (; inner?.kind === 'CaseStatement'; inner = inner.body) labels.push(inner);
    if (labels.length > 0) arms.push({ labels, items: [] });
    if (inner) arms.at(-1)?.items.push(inner);
  }
  let ownLabels = 0;
  walk(node.body, ({ kind }) => {
    if (kind === 'CaseStatement') ownLabels++;
    return kind !== 'SwitchStatement';
  });
  return ownLabels === arms.reduce((count, { labels }) => count + labels.length, 0) ? arms : undefined;
}

export function planChoose(
  node: SwitchStatement,
  definition: FunctionDefinition,
  context: Context,
  analysis: ProgramAnalysis,
): void {
  const refuse = ({ id, message, span }: Blocker): void => context.refuse(node.first, id, message, span);
  if (node.first.expansion) return;
  const arms = armsOf(node);
  if (!arms) return refuse(blockedBy('nested-label', 'a case label stands inside another statement', node));
  if (arms.length === 0) return;
  const graph = analysis.graphOf(definition);
  const falling = arms.slice(0, -1).filter((arm) => mayRunOn(arm, graph, context));
  if (falling.length * 2 > arms.length) {
    return refuse(blockedBy('mostly-falls-through', 'most arms run on into the next', falling[0].labels[0]));
  }
  const blocker = conditionalBlocker(node, arms, analysis) ?? macroBlocker(falling, context);
  if (blocker) return refuse(blocker);

  const change = context.change(node.first, 'turn the switch into a choose').replace(node.first, 'choose');
  for (const arm of arms) {
    const finalBreak = finalBreakOf(arm.items);
    if (finalBreak) change.remove(finalBreak);
  }
  for (const arm of falling) addFallthrough(change, arm);
}

function mayRunOn({ items }: Arm, graph: FlowGraph, context: Context): boolean {
  const last = items.at(-1);
  if (!last) return true;
  if (isJump(lastStatementOf(last))) return false;
  // Code that is unreachable here may be reached in another configuration.
  const isUnreachable = !graph.isReachable(graph.before(last)) && !items.some(isJump);
  return graph.canComplete(last) || isUnreachable || hasRivalDefinition(last, context);
}

function isJump({ kind, first }: Node): boolean {
  return /^(Break|Continue|Return|Goto)Statement$/.test(kind) && !first.expansion;
}

function lastStatementOf(item: BlockItem): BlockItem {
  const inner = item.kind === 'Block' ? item.items.at(-1) : item.kind === 'LabeledStatement' ? item.body : undefined;
  return inner ? lastStatementOf(inner) : item;
}

/** A macro that jumps here may do nothing in another configuration. */
function hasRivalDefinition(item: BlockItem, context: Context): boolean {
  for (let { expansion } = lastStatementOf(item).first; expansion; expansion = expansion.name.expansion) {
    const directives = directivesAbout(expansion.macro.name, context.files);
    if (directives.filter(({ name }) => name === 'define').length > 1) return true;
  }
  return false;
}

/** An arm that holds nothing else keeps its `break`, or it would join the next arm. */
function finalBreakOf(items: readonly BlockItem[]): Node | undefined {
  const last = items.at(-1);
  if (last?.kind === 'Block') return finalBreakOf(last.items);
  const isPlainBreak = last?.kind === 'BreakStatement' && !last.label && !last.first.expansion;
  if (!isPlainBreak || items.length < 2) return undefined;
  // Likewise if a condition can take the rest of the arm away.
  const label = items[0].parent;
  return label?.kind === 'CaseStatement' && directivesBetween(label.first, items[0].first).some(isConditional)
    ? undefined
    : last;
}

/** Conditions may stand within an arm that ends in a plain jump, or among labels, but may not hide an arm. */
function conditionalBlocker(
  node: SwitchStatement,
  arms: readonly Arm[],
  analysis: ProgramAnalysis,
): Blocker | undefined {
  const message = 'another configuration may have other arms, or arms that run on';
  const hiddenLabel = analysis
    .hiddenTextIn(node)
    .find(({ token }) => token.text === 'case' || token.text === 'default');
  if (hiddenLabel) return blockedBy('conditional-code', message, hiddenLabel.token);
  for (const [position, { labels, items }] of arms.entries()) {
    const end = arms.at(position + 1)?.labels[0].first ?? node.last;
    const last = items.length > 0 ? lastStatementOf(items[items.length - 1]) : undefined;
    const within = directivesBetween(labels[0].first, end).filter(
      (each) => isConditional(each) || each.name === 'include',
    );
    if (within.length === 0 || position === arms.length - 1) continue;
    const isSettled = last !== undefined && isJump(last) && endsUnconditionally(labels[0].first, last.first, end);
    if (!isSettled) return { id: 'conditional-code', message, span: within[0] };
  }
  return undefined;
}

/** Whether the jump is compiled whenever the label is, and nothing can come between it and the next label. */
function endsUnconditionally(label: Token, jump: Token, next: Token): boolean {
  let depth = 0;
  for (const { name } of directivesBetween(label, jump)) {
    if (name.startsWith('if')) depth++;
    else if (name === 'include' || (depth === 0 && /^(?:el|endif)/.test(name))) return false;
    else if (name === 'endif') depth--;
  }
  return depth === 0 && !directivesBetween(jump, next).some(({ name }) => name === 'include');
}

function macroBlocker(falling: readonly Arm[], context: Context): Blocker | undefined {
  const arm = falling.find(({ items }) => items.length === 0 || !context.spanOf(items[items.length - 1]));
  return arm && blockedBy('in-macro', 'an arm runs on, and a macro leaves no place to say so', arm.labels[0]);
}

function addFallthrough(change: ChangeSet, { items }: Arm): void {
  const last = items[items.length - 1];
  const isMarker = last.kind === 'EmptyStatement' && last.attributes.length > 0;
  if (isMarker) change.replace(last, 'fallthrough;');
  else change.insertAfter(last, 'fallthrough;');
}
