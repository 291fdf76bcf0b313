// The types of C's operators. Their operands are typed already, and get their `convertedTo` here.
import type {
  AssignmentExpression,
  BinaryExpression,
  BinaryOperator,
  ConditionalExpression,
  Expression,
  PostfixExpression,
  UnaryExpression,
} from '../../syntax/nodes.js';
import { arithmeticTypes, intType, ptrdiffType } from '../../types/arithmetic.js';
import { areCompatibleUnqualified, compositeType } from '../../types/compatibility.js';
import { decay, pointerTo, qualifiersOf, unqualified, vectorOf, voidType, withQualifiers } from '../../types/intern.js';
import { sizeOf } from '../../types/layout.js';
import { isArithmetic, isInteger, isScalar } from '../../types/predicates.js';
import { arithmeticTypeOf, realTypeOf, usualConversions } from '../../types/promotions.js';
import type { PointerType, Type, VectorType } from '../../types/type.js';
import type { ResolverContext } from '../declarations/context.js';
import { convertTo, requireScalar, typeError } from './conversions.js';
import { isNullPointerConstant, promotedTypeOf } from './operands.js';

const integerOperators: ReadonlySet<string> = new Set(['%', '&', '^', '|', '<<', '>>']);
const comparisons: ReadonlySet<string> = new Set(['<', '>', '<=', '>=', '==', '!=']);

export function typeUnary(cx: ResolverContext, node: UnaryExpression | PostfixExpression): Type {
  const { operator, operand } = node;
  const value = decay(operand.type);
  switch (operator) {
    case '__extension__':
      node.isLvalue = operand.isLvalue;
      return operand.type;
    case '&':
      return operand.type.kind === 'error' ? operand.type : pointerTo(operand.type);
    case '*':
      if (value.kind !== 'pointer') break;
      node.isLvalue = value.target.kind !== 'function';
      return value.target;
    case '!':
      requireScalar(cx, operand);
      return intType;
    case '++':
    case '--':
      requireLvalue(cx, operand);
      if (isScalar(value) || value.kind === 'vector') return value;
      break;
    case '__real__':
    case '__imag__': {
      const number = arithmeticTypeOf(value);
      node.isLvalue = operand.isLvalue;
      if (number) return realTypeOf(number);
      break;
    }
    default:
      if (isArithmetic(value) || value.kind === 'vector') return (operand.convertedTo = promotedTypeOf(operand));
  }
  return typeError(cx, node, 'invalid-operand', `'${operator}' does not apply to %t`, operand.type);
}

function requireLvalue(cx: ResolverContext, target: Expression): void {
  if (!target.isLvalue) typeError(cx, target, 'not-assignable', 'this value of type %t is not an object', target.type);
}

export function typeBinary(cx: ResolverContext, node: BinaryExpression): Type {
  if (node.operator !== '&&' && node.operator !== '||') return typeOperation(cx, node, node.operator);
  requireScalar(cx, node.left);
  requireScalar(cx, node.right);
  return intType;
}

/** In `a op= b`, both operands are converted to the type that the operation is done in. */
export function typeAssignment(cx: ResolverContext, node: AssignmentExpression): Type {
  requireLvalue(cx, node.left);
  if (node.operator === '=') convertTo(cx, node.right, node.left.type);
  else typeOperation(cx, node, node.operator.slice(0, -1) as BinaryOperator);
  return unqualified(node.left.type);
}

function typeOperation(
  cx: ResolverContext,
  node: BinaryExpression | AssignmentExpression,
  operator: BinaryOperator,
): Type {
  const { left, right } = node;
  const [a, b] = [promotedTypeOf(left), promotedTypeOf(right)];
  const vector = a.kind === 'vector' ? a : b.kind === 'vector' ? b : undefined;
  if (vector) return comparisons.has(operator) ? maskTypeOf(vector) : vector;

  const common = commonType(a, b);
  if (common && (isInteger(common) || !integerOperators.has(operator))) {
    const isShift = operator === '<<' || operator === '>>';
    left.convertedTo = isShift ? a : common;
    right.convertedTo = isShift ? b : common;
    return comparisons.has(operator) ? intType : left.convertedTo;
  }
  const result = pointerOperationType(operator, a, b);
  if (!result) return typeError(cx, node, 'invalid-operands', `'${operator}' does not apply to %t and %t`, a, b);
  const isComparison = comparisons.has(operator);
  left.convertedTo = isComparison && isNullPointerConstant(left) && b.kind === 'pointer' ? b : a;
  right.convertedTo = isComparison && isNullPointerConstant(right) && a.kind === 'pointer' ? a : b;
  return result;
}

/** The usual conversions, under the typedef name of an operand that has that type already. */
function commonType(a: Type, b: Type): Type | undefined {
  const common = usualConversions(a, b);
  return common && ([a, b].find((type) => type.alias && type.bare === common) ?? common);
}

function pointerOperationType(operator: BinaryOperator, a: Type, b: Type): Type | undefined {
  const isAddress = (type: Type): boolean => type.kind === 'pointer' || isInteger(type);
  if (!isAddress(a) || !isAddress(b)) return undefined;
  if (comparisons.has(operator)) return intType;
  if (a.kind === 'pointer' && b.kind === 'pointer') return operator === '-' ? ptrdiffType : undefined;
  if (a.kind === 'pointer') return operator === '+' || operator === '-' ? a : undefined;
  return operator === '+' ? b : undefined;
}

/** [GNU] Comparing vectors gives a vector of signed integers as wide as their elements. */
function maskTypeOf({ element, size }: VectorType): Type {
  const lane = arithmeticTypes.find((type) => isInteger(type) && type.isSigned && type.size === sizeOf(element));
  return vectorOf(lane ?? intType, size);
}

export function typeConditional(cx: ResolverContext, node: ConditionalExpression): Type {
  const { condition, consequent = condition, alternate } = node;
  requireScalar(cx, condition);
  const type = armsType(consequent, alternate);
  if (!type)
    return typeError(cx, node, 'incompatible-types', 'the arms have types %t and %t', consequent.type, alternate.type);
  consequent.convertedTo = alternate.convertedTo = type;
  return type;
}

function armsType(first: Expression, second: Expression): Type | undefined {
  const [a, b] = [promotedTypeOf(first), promotedTypeOf(second)];
  if (a.kind === 'void' || b.kind === 'void') return voidType;
  if (a.kind === 'pointer' && b.kind === 'pointer') {
    if (isNullPointerConstant(second)) return a;
    return isNullPointerConstant(first) ? b : commonPointerType(a, b);
  }
  if (a.kind === 'pointer' && isInteger(b)) return a;
  if (b.kind === 'pointer' && isInteger(a)) return b;
  return commonType(a, b) ?? (areCompatibleUnqualified(a, b) ? a : undefined);
}

/** [GNU] Pointers to unrelated types give `void *`. */
function commonPointerType(a: PointerType, b: PointerType): Type {
  if (a.canonical === b.canonical) return a;
  const qualifiers = qualifiersOf(a.target) | qualifiersOf(b.target);
  const target = areCompatibleUnqualified(a.target, b.target) ? compositeType(a.target, b.target) : voidType;
  return pointerTo(withQualifiers(target, qualifiers));
}
