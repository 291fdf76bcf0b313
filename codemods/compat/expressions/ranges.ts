// Two facts by which a difference of types can be shown to make no difference of values: which values an expression
// can have in C, and how many of its low bits anything looks at.
import {
  arithmeticTypeOf,
  bitWidthOf,
  integerRange,
  integerValue,
  isBool,
  isDiscarded,
  isInteger,
  sizeOf,
  withParens,
  type ArithmeticType,
  type BinaryExpression,
  type Expression,
  type Type,
} from 'cfa-migrate';

export type Range = readonly [least: bigint, greatest: bigint];

/** How far either question follows the tree, which keeps long chains linear. */
const searchDepth = 12;
const truthValues: Range = [0n, 1n];

export const comparisonOperators: ReadonlySet<string> = new Set(['<', '>', '<=', '>=', '==', '!=']);

/** Operators whose low bits depend only on the low bits of their operands, apart from a shift's count. */
export const modularOperators: ReadonlySet<string> = new Set(['+', '-', '*', '&', '|', '^', '<<', '~', '?:']);

export function holds(type: ArithmeticType, range: Range | undefined): boolean {
  if (!range) return false;
  if (type.family !== 'integer') return range.every((bound) => bound <= 1n << 24n && bound >= -(1n << 24n));
  const [least, greatest] = integerRange(type);
  return least <= range[0] && range[1] <= greatest;
}

/** None unless the expression is an integer. */
export function rangeOf(node: Expression, depth = searchDepth): Range | undefined {
  const type = arithmeticTypeOf(node.type);
  if (type?.family !== 'integer') return undefined;
  const narrow = depth > 0 ? rangeFromParts(node, depth - 1) : undefined;
  return narrow && holds(type, narrow) ? narrow : integerRange(type, bitWidthOf(node));
}

function spanning(...values: bigint[]): Range {
  return [values.reduce((a, b) => (b < a ? b : a)), values.reduce((a, b) => (b > a ? b : a))];
}

/** The range of an operand after C has converted it. */
function operandRange(operand: Expression, depth: number): Range | undefined {
  const range = rangeOf(operand, depth);
  const type = arithmeticTypeOf(operand.convertedTo ?? operand.type);
  if (!range || type?.family !== 'integer') return undefined;
  return holds(type, range) ? range : integerRange(type);
}

function rangeFromParts(node: Expression, depth: number): Range | undefined {
  switch (node.kind) {
    case 'ParenExpression':
      return rangeOf(node.expression, depth + 1);
    case 'CastExpression':
      return rangeOf(node.operand, depth);
    case 'CommaExpression':
      return rangeOf(node.expressions[node.expressions.length - 1], depth);
    case 'ConditionalExpression': {
      const [a, b] = [node.consequent ?? node.condition, node.alternate].map((arm) => operandRange(arm, depth));
      return a && b && spanning(...a, ...b);
    }
    case 'UnaryExpression': {
      if (node.operator === '!') return truthValues;
      const range = ['+', '-', '~'].includes(node.operator) ? operandRange(node.operand, depth) : undefined;
      if (!range || node.operator === '+') return range;
      return node.operator === '-' ? [-range[1], -range[0]] : [~range[1], ~range[0]];
    }
    case 'BinaryExpression':
      return binaryRange(node, depth);
    default: {
      const value = integerValue(node);
      return value === undefined ? undefined : [value, value];
    }
  }
}

function binaryRange({ operator, left, right }: BinaryExpression, depth: number): Range | undefined {
  if (comparisonOperators.has(operator) || operator === '&&' || operator === '||') return truthValues;
  const [a, b] = [operandRange(left, depth), operandRange(right, depth)];
  if (!a || !b) return undefined;
  const corners = (compute: (x: bigint, y: bigint) => bigint): Range =>
    spanning(...a.flatMap((x) => b.map((y) => compute(x, y))));
  switch (operator) {
    case '+':
      return corners((x, y) => x + y);
    case '-':
      return corners((x, y) => x - y);
    case '*':
      return corners((x, y) => x * y);
    case '/':
      return b[0] > 0n ? corners((x, y) => x / y) : a[0] >= 0n && b[0] >= 0n ? [0n, a[1]] : undefined;
    case '%':
      return a[0] >= 0n && b[0] >= 0n ? [0n, spanning(a[1], b[1])[0]] : undefined;
    case '&': {
      const limits = [a, b].filter(([least]) => least >= 0n).map(([, greatest]) => greatest);
      return limits.length > 0 ? [0n, spanning(...limits)[0]] : undefined;
    }
    case '|':
    case '^':
      return a[0] >= 0n && b[0] >= 0n ? [0n, (1n << BigInt((a[1] | b[1]).toString(2).length)) - 1n] : undefined;
    case '<<':
      return b[0] >= 0n && b[1] < 64n ? corners((x, y) => x << y) : undefined;
    case '>>':
      return b[0] >= 0n && b[1] < 64n ? corners((x, y) => x >> y) : spanning(0n, ...a);
    default:
      return undefined;
  }
}

export function bitsOf(type: Type): number {
  return (sizeOf(type) ?? Infinity) * 8;
}

function bitsKeptBy(target: Type): number {
  return isInteger(target) && !isBool(target) ? bitsOf(target) : Infinity;
}

/** How many low bits of an integer expression can matter to its context. It is `Infinity` if the value itself does. */
export function demandedBits(node: Expression, depth = searchDepth): number {
  const outer = withParens(node);
  const { parent } = outer;
  const passedOn = (result: Expression): number =>
    depth > 0 && isInteger(result.type) ? demandedBits(result, depth - 1) : Infinity;
  switch (parent?.kind) {
    case 'CastExpression':
      return bitsKeptBy(parent.type);
    case 'UnaryExpression':
      return modularOperators.has(parent.operator) && parent.operator !== '&' ? passedOn(parent) : Infinity;
    case 'BinaryExpression': {
      const isCount = parent.operator === '<<' && parent.right === outer;
      return modularOperators.has(parent.operator) && !isCount ? passedOn(parent) : Infinity;
    }
    case 'ConditionalExpression':
      return parent.condition === outer ? Infinity : passedOn(parent);
    case 'AssignmentExpression': {
      const operator = parent.operator.slice(0, -1);
      const isModular = operator === '' || (modularOperators.has(operator) && operator !== '<<');
      return isModular && parent.right === outer ? bitsKeptBy(parent.type) : Infinity;
    }
    case 'CallExpression':
    case 'ReturnStatement':
    case 'InitDeclarator':
    case 'InitializerList':
    case 'DesignatedInitializer':
      return outer.convertedTo ? bitsKeptBy(outer.convertedTo) : Infinity;
    default:
      return isDiscarded(outer) ? 0 : Infinity;
  }
}
