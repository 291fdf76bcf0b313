// Each operation on a pointer gives the reference a type variable to remember. After a comma, every name, constant and
// operator starts with a copy of all that is remembered, and their copies are then joined. So the work is multiplied
// at each comma.
import type { CommaExpression, Node } from '../../syntax/nodes.js';
import { forEachChild } from '../../syntax/traverse.js';

/** About a second of the reference's time. */
const mostVariables = 2000;

/** How many type variables an expression ends with, if it starts with `inherited`. */
function variablesAfter(node: Node, inherited: number, isSplit: (comma: CommaExpression) => boolean): number {
  if (inherited > mostVariables) return inherited;
  switch (node.kind) {
    case 'CommaExpression':
      return isSplit(node) ? inherited : variablesOf(node, inherited, isSplit);
    case 'ParenExpression':
      return variablesAfter(node.expression, inherited, isSplit);
    case 'CastExpression':
      return variablesAfter(node.operand, inherited, isSplit);
    case 'MemberExpression':
      return variablesAfter(node.object, inherited, isSplit) + (node.isArrow ? inherited + 1 : 0);
    case 'StatementExpression':
    case 'SizeExpression':
    case 'TypeName':
      return inherited;
  }
  let [count, takesPointer] = [node.kind === 'CallExpression' ? 0 : inherited, false];
  forEachChild(node, (child) => {
    count += variablesAfter(child, inherited, isSplit);
    takesPointer ||= 'type' in child && (child.type?.kind === 'pointer' || child.type?.kind === 'array');
  });
  return count + Number(takesPointer && node.kind !== 'CallExpression');
}

function variablesOf(comma: CommaExpression, inherited: number, isSplit: (comma: CommaExpression) => boolean): number {
  return comma.expressions.reduce((count, operand) => variablesAfter(operand, count, isSplit), inherited);
}

/** `isSplit` tells which of the chains inside it will have become statements. */
export function isLongCommaChain(comma: CommaExpression, isSplit: (inner: CommaExpression) => boolean): boolean {
  return variablesOf(comma, 0, isSplit) > mostVariables;
}
