// Folds constant expressions on resolved syntax, as gcc does. Values carry the type that C would compute them in,
// because Cforall's arithmetic is C's too, once its implicit conversions are applied to the operands.
import type {
  BinaryExpression,
  BinaryOperator,
  CallExpression,
  Expression,
  SizeExpression,
  TypeName,
  UnaryExpression,
} from '../syntax/nodes.js';
import { doubleType, intType, sizeType } from '../types/arithmetic.js';
import { areCompatibleUnqualified } from '../types/compatibility.js';
import { alignOf, offsetOf, sizeOf } from '../types/layout.js';
import { findMemberPath } from '../types/members.js';
import { isBool, isInteger } from '../types/predicates.js';
import { arithmeticTypeOf, promote, usualConversions, wrapInteger } from '../types/promotions.js';
import { memberType } from '../types/substitute.js';
import type { ArithmeticType, Type } from '../types/type.js';
import './annotations.js';
import { selectedAssociation } from './generic-selection.js';
import { readCharacter, readNumber } from './literals.js';

/** An address is a `size_t` here. Only those computed from an integer are known, as in a hand-made `offsetof`. */
interface Constant {
  readonly value: bigint | number;
  readonly type: ArithmeticType;
}

interface Place {
  readonly address: bigint;
  readonly type: Type;
}

/** None unless the expression is an integer that is known without running the program. */
export function integerValue(expression: Expression): bigint | undefined {
  const type = expression.type as Type | undefined;
  const value = type && !isInteger(type) ? undefined : evaluate(expression)?.value;
  return typeof value === 'bigint' ? value : undefined;
}

/** Also for floating expressions, whose value is only as exact as a `double`. */
export function arithmeticValue(expression: Expression): bigint | number | undefined {
  return expression.type.kind === 'pointer' ? undefined : evaluate(expression)?.value;
}

const truth = (isTrue: boolean): Constant => ({ value: isTrue ? 1n : 0n, type: intType });
const isNonzero = ({ value }: Constant): boolean => Number(value) !== 0;
const sizeConstant = (value: number | bigint | undefined): Constant | undefined =>
  value === undefined ? undefined : { value: BigInt(value), type: sizeType };

function convert(constant: Constant | undefined, target: Type): Constant | undefined {
  const type = target.kind === 'pointer' ? sizeType : arithmeticTypeOf(target);
  if (!constant || !type || type.family === 'complex' || constant.type.family === 'complex') return undefined;
  const { value } = constant;
  if (type.family === 'floating') return { value: type.size === 4 ? Math.fround(Number(value)) : Number(value), type };
  if (isBool(type)) return { value: truth(isNonzero(constant)).value, type };
  if (typeof value === 'bigint') return { value: wrapInteger(value, type), type };
  return Number.isFinite(value) ? { value: wrapInteger(BigInt(Math.trunc(value)), type), type } : undefined;
}

function asOperand(operand: Expression, constant: Constant | undefined): Constant | undefined {
  const target = operand.convertedTo;
  const isConverted = target && target.bare !== (operand.type as Type | undefined)?.bare;
  return isConverted ? convert(constant, target) : constant;
}

function evaluate(expression: Expression): Constant | undefined {
  switch (expression.kind) {
    case 'NumberLiteral': {
      const literal = readNumber(expression.text, 'cforall');
      return literal && { value: literal.value, type: arithmeticTypeOf(literal.type) ?? sizeType };
    }
    case 'CharacterLiteral': {
      const { value, type } = readCharacter(expression.text, 'c');
      return convert({ value, type: intType }, type);
    }
    case 'QualifiedName':
      return evaluate(expression.name);
    case 'Identifier': {
      const { symbol } = expression;
      if (symbol?.value === undefined || (symbol.enumeration?.flavour ?? 'c') !== 'c') return undefined;
      const fitsInt = wrapInteger(symbol.value, intType) === symbol.value;
      return { value: symbol.value, type: fitsInt ? intType : (arithmeticTypeOf(symbol.type) ?? intType) };
    }
    case 'ParenExpression':
      return evaluate(expression.expression);
    case 'CastExpression': {
      const { operand, typeName } = expression;
      const isArray = (operand.type as Type | undefined)?.kind === 'array';
      return convert(isArray ? sizeConstant(placeOf(operand)?.address) : evaluate(operand), typeName.type);
    }
    case 'UnaryExpression':
      return expression.symbol ? undefined : evaluateUnary(expression);
    case 'BinaryExpression':
      return evaluateChain(expression);
    case 'ConditionalExpression': {
      const { condition, consequent = condition, alternate } = expression;
      const test = evaluate(condition);
      if (!test) return undefined;
      const chosen = evaluate(isNonzero(test) ? consequent : alternate);
      const type = expression.type as Type | undefined;
      return type ? convert(chosen, promote(type)) : chosen;
    }
    case 'SizeExpression':
      return sizeConstant(measure(expression));
    case 'OffsetofExpression':
      return sizeConstant(placeOf(expression.path, expression.typeName.type)?.address);
    case 'GenericSelection': {
      const association = selectedAssociation(expression);
      return association && evaluate(association.value);
    }
    case 'CallExpression':
      return evaluateBuiltin(expression);
    default:
      return undefined;
  }
}

function evaluateUnary({ operator, operand }: UnaryExpression): Constant | undefined {
  if (operator === '&') return sizeConstant(placeOf(operand)?.address);
  const constant = asOperand(operand, evaluate(operand));
  if (!constant || operator === '__extension__') return constant;
  const { value } = constant;
  const type = promote(constant.type);
  if (operator === '!') return truth(!isNonzero(constant));
  if (operator === '+' || operator === '-')
    return convert({ ...constant, value: operator === '-' ? -value : value }, type);
  return operator === '~' && typeof value === 'bigint' ? convert({ ...constant, value: ~value }, type) : undefined;
}

/** Runs down the left operands in a loop, since a long sum nests as deeply as it has terms. */
function evaluateChain(expression: BinaryExpression): Constant | undefined {
  const chain: BinaryExpression[] = [];
  let leftmost: Expression = expression;
  for (; leftmost.kind === 'BinaryExpression'; leftmost = leftmost.left) chain.push(leftmost);
  let result = evaluate(leftmost);
  for (const link of chain.reverse()) {
    const left = link.symbol ? undefined : asOperand(link.left, result);
    if (!left) return undefined;
    result = evaluateBinary(link, left);
  }
  return result;
}

function evaluateBinary(expression: BinaryExpression, left: Constant): Constant | undefined {
  const { operator } = expression;
  if (operator === (isNonzero(left) ? '||' : '&&')) return truth(isNonzero(left));
  const right = asOperand(expression.right, evaluate(expression.right));
  if (!right) return undefined;
  if (operator === '&&' || operator === '||') return truth(isNonzero(right));
  const isScaled = (operand: Expression): boolean => {
    const type = operand.type as Type | undefined;
    return type?.kind === 'pointer' && (operator === '+' || operator === '-') && (sizeOf(type.target) ?? 1) !== 1;
  };
  if (isScaled(expression.left) || isScaled(expression.right)) return undefined;

  const isShift = operator === '<<' || operator === '>>';
  const type = usualConversions(left.type, isShift ? left.type : right.type) ?? doubleType;
  const [a, b] = [convert(left, type)?.value, isShift ? right.value : convert(right, type)?.value];
  if (a === undefined || b === undefined) return undefined;
  const comparison = compare(operator, a, b);
  if (comparison !== undefined) return truth(comparison);
  const value =
    typeof a === 'bigint' && typeof b === 'bigint'
      ? computeInteger(operator, a, b)
      : computeFloating(operator, Number(a), Number(b));
  return value === undefined ? undefined : convert({ value, type }, type);
}

function compare(operator: BinaryOperator, a: bigint | number, b: bigint | number): boolean | undefined {
  const results: Partial<Record<BinaryOperator, boolean>> = {
    '<': a < b,
    '>': a > b,
    '<=': a <= b,
    '>=': a >= b,
    '==': a === b,
    '!=': a !== b,
  };
  return results[operator];
}

const widestShift = 128n;

function computeInteger(operator: BinaryOperator, a: bigint, b: bigint): bigint | undefined {
  switch (operator) {
    case '+':
      return a + b;
    case '-':
      return a - b;
    case '*':
      return a * b;
    case '/':
      return b === 0n ? undefined : a / b;
    case '%':
      return b === 0n ? undefined : a % b;
    case '&':
      return a & b;
    case '|':
      return a | b;
    case '^':
      return a ^ b;
    case '<<':
      return b < 0n ? undefined : a << (b < widestShift ? b : widestShift);
    case '>>':
      return b < 0n ? undefined : a >> (b < widestShift ? b : widestShift);
    default:
      return undefined;
  }
}

function computeFloating(operator: BinaryOperator, a: number, b: number): number | undefined {
  const results: Partial<Record<BinaryOperator, number>> = { '+': a + b, '-': a - b, '*': a * b, '/': a / b };
  return results[operator];
}

function measure({ operator, operand }: SizeExpression): number | undefined {
  const type = operand.type.kind === 'reference' ? operand.type.target : operand.type;
  if (operator === 'countof') {
    if (type.kind === 'enum') return type.enumeration.enumerators.length;
    return type.kind === 'array' && typeof type.length === 'number' ? type.length : undefined;
  }
  if (type.kind === 'void' || type.kind === 'function') return 1;
  return operator === 'sizeof' ? sizeOf(type) : (declaredAlignment(operand) ?? alignOf(type));
}

function declaredAlignment(operand: Expression | TypeName): number | undefined {
  if (operand.kind === 'ParenExpression') return declaredAlignment(operand.expression);
  if (operand.kind === 'MemberExpression') return declaredAlignment(operand.member);
  return operand.kind === 'Identifier' ? operand.symbol?.alignment : undefined;
}

/** Where an lvalue lies. In the path of an `offsetof`, the first name is a member of a `root` at address 0. */
function placeOf(expression: Expression, root?: Type): Place | undefined {
  switch (expression.kind) {
    case 'Identifier':
      return root && placeOfMember({ address: 0n, type: root }, expression.name);
    case 'ParenExpression':
      return placeOf(expression.expression, root);
    case 'UnaryExpression':
      return expression.operator === '*' ? placePointedAt(expression.operand) : undefined;
    case 'MemberExpression': {
      const { object, isArrow, member } = expression;
      return placeOfMember(isArrow ? placePointedAt(object) : placeOf(object, root), member.name);
    }
    case 'SubscriptExpression': {
      const array = placeOf(expression.object, root);
      const index = integerValue(expression.indexes[0]);
      if (array?.type.kind !== 'array' || index === undefined) return undefined;
      const { element } = array.type;
      const size = sizeOf(element);
      return size === undefined ? undefined : { address: array.address + index * BigInt(size), type: element };
    }
    default:
      return undefined;
  }
}

function placePointedAt(pointer: Expression): Place | undefined {
  const address = evaluate(pointer)?.value;
  const { type } = pointer;
  return typeof address === 'bigint' && type.kind === 'pointer' ? { address, type: type.target } : undefined;
}

function placeOfMember(object: Place | undefined, name: string): Place | undefined {
  if (object?.type.kind !== 'record') return undefined;
  const member = findMemberPath(object.type.record, name)?.at(-1);
  const offset = member && offsetOf(object.type, member);
  if (!member || offset === undefined) return undefined;
  return { address: object.address + BigInt(offset), type: memberType(object.type, member) };
}

function evaluateBuiltin({ callee, arguments: [first, second, third] }: CallExpression): Constant | undefined {
  if (callee.kind !== 'Identifier' || !first) return undefined;
  const valueOf = (argument: Expression | TypeName | undefined): Constant | undefined =>
    argument && argument.kind !== 'TypeName' ? evaluate(argument) : undefined;
  switch (callee.name) {
    case '__builtin_types_compatible_p':
      return second && truth(areCompatibleUnqualified(first.type, second.type));
    case '__builtin_choose_expr': {
      const test = valueOf(first);
      return test && valueOf(isNonzero(test) ? second : third);
    }
    case '__builtin_constant_p':
      return valueOf(first) && truth(true);
    case '__builtin_expect':
      return valueOf(first);
    default:
      return undefined;
  }
}
