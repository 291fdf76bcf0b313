// What C's rules need to know about an operand beyond its type.
import type { Expression } from '../../syntax/nodes.js';
import { skipParens } from '../../syntax/traverse.js';
import { voidType } from '../../types/intern.js';
import { promote } from '../../types/promotions.js';
import type { Type } from '../../types/type.js';
import { integerValue } from '../constants.js';

/** The width of the bit-field that gives the expression its value. [GNU] An assignment or a comma passes it on. */
export function bitWidthOf(expression: Expression): number | undefined {
  const inner = skipParens(expression);
  switch (inner.kind) {
    case 'MemberExpression':
      return inner.member.symbol?.bitWidth;
    case 'AssignmentExpression':
      return bitWidthOf(inner.left);
    case 'CommaExpression':
      return bitWidthOf(inner.expressions[inner.expressions.length - 1]);
    case 'UnaryExpression':
    case 'PostfixExpression':
      return inner.operator === '++' || inner.operator === '--' ? bitWidthOf(inner.operand) : undefined;
    default:
      return undefined;
  }
}

export function promotedTypeOf(expression: Expression): Type {
  return promote(expression.type, bitWidthOf(expression));
}

/** An integer constant expression that is zero, or one that is cast to `void *`. */
export function isNullPointerConstant(expression: Expression): boolean {
  const inner = skipParens(expression);
  const isVoidCast =
    inner.kind === 'CastExpression' && inner.type.kind === 'pointer' && inner.type.target.canonical === voidType;
  return integerValue(isVoidCast ? inner.operand : inner) === 0n;
}
