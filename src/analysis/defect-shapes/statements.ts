import { hasKeyword } from '../../syntax/declarators.js';
import type { Declaration, Node, Statement } from '../../syntax/nodes.js';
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
