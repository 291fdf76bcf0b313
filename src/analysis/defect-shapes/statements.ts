import { hasKeyword } from '../../syntax/declarators.js';
import type { Block, Declaration, LabeledStatement, Node, Statement } from '../../syntax/nodes.js';
import { isExpression, walk } from '../../syntax/traverse.js';
import { isConst } from '../../types/predicates.js';
import type { Type } from '../../types/type.js';
import { calleeTypeOf } from '../calls.js';

/** Whether the reference computes something for the statement ahead of its label, where a jump skips it. */
export function needsTemporaries(statement: Statement | undefined): boolean {
  if (!statement || statement.kind === 'Block' || statement.kind === 'LabeledStatement') return false;
  let found = false;
  walk(statement, (node) => {
    if (node !== statement && (node.kind === 'Block' || node.kind.endsWith('Statement'))) return false;
    found ||= node.kind === 'CompoundLiteral' || copiesAggregate(node);
    return !found;
  });
  return found;
}

function copiesAggregate(node: Node): boolean {
  const isAggregateValue = (part: Node): boolean =>
    isExpression(part) && (part.type?.kind === 'record' || part.type?.kind === 'tuple');
  if (node.kind === 'AssignmentExpression') return isAggregateValue(node);
  if (node.kind !== 'CallExpression') return false;
  const parameters = calleeTypeOf(node)?.parameters ?? [];
  return [node, ...node.arguments.filter((_, position) => parameters[position]?.kind !== 'reference')].some(
    isAggregateValue,
  );
}

/** Whether a jump to a label on this statement goes wrong. A label on an empty statement is always safe. */
export function losesLabel(statement: Statement | undefined): boolean {
  if (statement?.kind === 'ReturnStatement') return statement.value !== undefined;
  if (statement?.kind === 'BreakStatement' || statement?.kind === 'ContinueStatement') return true;
  return isBareBlock(statement) || needsTemporaries(statement);
}

/** A block that, with its labels, is the whole body of an `if` or a loop. */
export function isBareBlock(statement: Statement | undefined): boolean {
  if (statement?.kind !== 'Block') return false;
  let holder = statement.parent;
  while (holder?.kind === 'LabeledStatement' || holder?.kind === 'CaseStatement') holder = holder.parent;
  return holder?.kind !== 'Block' && holder?.kind !== 'SwitchStatement';
}

/**
 * The temporaries of a condition are declared in the block around its statement, and destroyed when that ends. These are
 * the statements of a block whose temporaries a jump skips, to a label further down.
 */
export function skippedConditionsIn(block: Block, labels: readonly LabeledStatement[]): Statement[] {
  const isWithin = (inner: Node, outer: Node): boolean =>
    inner.first.index >= outer.first.index && inner.last.index <= outer.last.index;
  const jumps = labels
    .filter((label) => isWithin(label, block))
    .flatMap((label) => (label.label.symbol?.uses ?? []).map((use) => ({ use, label })));
  const isSkipped = ({ last }: Node): boolean =>
    jumps.some(({ use, label }) => {
      const comesFromBelow =
        use.parent?.kind === 'GotoStatement' && use.first.index > last.index && isWithin(use, block);
      const endsLoop = use.parent?.kind === 'BreakStatement' || use.parent?.kind === 'ContinueStatement';
      return label.first.index > last.index && !comesFromBelow && !endsLoop;
    });
  if (jumps.length === 0 || block.parent?.kind === 'SwitchStatement') return [];
  return block.items.flatMap((item) => {
    let statement: Node | undefined = item;
    while (statement?.kind === 'LabeledStatement') statement = statement.body;
    return statement && hasCondition(statement) && needsTemporaries(statement) && isSkipped(statement) ? statement : [];
  });
}

function hasCondition(node: Node): node is Statement {
  return /^(If|Switch|While|Do|For|Range)Statement$/.test(node.kind);
}

/** An `extern` variable or a prototype inside a function. */
export function isBlockScopeExtern({ parent, specifiers, declarators }: Declaration): boolean {
  if (parent?.kind !== 'Block' || hasKeyword(specifiers, 'typedef')) return false;
  return declarators.some(({ symbol }) => symbol !== undefined && symbol.linkage !== 'none');
}

export function holdsConstMember(type: Type): boolean {
  if (type.kind === 'array') return holdsConstMember(type.element);
  if (type.kind !== 'record') return false;
  return type.record.members?.some((member) => isConst(member.type) || holdsConstMember(member.type)) ?? false;
}
