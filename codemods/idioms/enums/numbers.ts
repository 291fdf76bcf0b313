// What is known of the numbers that are stored as a group's type, and of those that are made from its members.
import {
  closest,
  destinationOf,
  integerValue,
  isInteger,
  sizeOf,
  skipParens,
  withParens,
  type Expression,
  type Identifier,
  type Node,
  type Type,
} from 'cfa-migrate';
import { countedLoopOf, ownIndexBlocker } from '../loops/counted-loop.js';
import { contains } from '../written-code.js';
import { Carriers } from './carriers.js';

/** An upper bound, for a value that provably is not negative. */
export function highestValueOf(whole: Expression, carriers: Carriers): number | undefined {
  const value = skipParens(whole);
  const constant = integerValue(value);
  if (constant !== undefined) return constant < 0n ? undefined : Number(constant);
  if (carriers.carries(value)) return carriers.group.names.length - 1;
  if (value.kind === 'CastExpression') return isWide(value.type) ? highestValueOf(value.operand, carriers) : undefined;
  if (value.kind === 'Identifier') return highestIndexOf(value, carriers);
  if (value.kind !== 'BinaryExpression') return undefined;
  const [left, right] = [highestValueOf(value.left, carriers), highestValueOf(value.right, carriers)];
  if (right === undefined) return undefined;
  if (value.operator === '+') return left === undefined ? undefined : left + right;
  if (value.operator === '&') return right;
  return value.operator === '%' && (left !== undefined || isUnsigned(value.type)) ? Math.max(right - 1, 0) : undefined;
}

/** For the index of an enclosing loop between two constants. */
function highestIndexOf(use: Identifier, { analysis }: Carriers): number | undefined {
  for (let node = closest(use, 'ForStatement'); node; node = closest(node, 'ForStatement')) {
    const loop = contains(node.body, use) ? countedLoopOf(node) : undefined;
    if (!loop || loop.index !== use.symbol) continue;
    const [start, bound] = [integerValue(loop.start), integerValue(loop.bound)];
    if (start === undefined || bound === undefined || start < 0n || bound < 0n || loop.stride) return undefined;
    if (ownIndexBlocker(loop, analysis) || (loop.isDescending && isUnsigned(use.type))) return undefined;
    return Number(loop.isDescending ? start : bound - BigInt(!loop.isInclusive));
  }
  return undefined;
}

const isWide = (type: Type): boolean => type.kind === 'arithmetic' && type.family === 'integer' && type.size >= 4;
const isUnsigned = (type: Type): boolean => isWide(type) && type.kind === 'arithmetic' && !type.isSigned;
const hasAtMost32Bits = (type: Type): boolean =>
  /^(zero|one|enum)$/.test(type.kind) || (isInteger(type) && (sizeOf(type) ?? 8) <= 4);

/**
 * gcc gives an enumeration without negative constants the type `unsigned`, and `posn` gives an `int`. This says
 * whether the code around a value could tell the two apart. `mayBeNegative` is for a value that may be no member.
 */
export function dependsOnSign(value: Expression, mayBeNegative: boolean, carriers: Carriers): boolean {
  const outer = withParens(value);
  const parent = outer.parent as Node;
  const isSmall = (other: Expression): boolean =>
    integerValue(other) !== undefined
      ? highestValueOf(other, carriers) !== undefined
      : !mayBeNegative && highestValueOf(other, carriers) !== undefined;
  switch (parent.kind) {
    case 'BinaryExpression': {
      const { operator, left, right } = parent;
      const other = left === outer ? right : left;
      if (operator === '&&' || operator === '||') return false;
      if (/^(<<|>>)$/.test(operator) && right === outer) return false;
      if (!hasAtMost32Bits(other.type)) return mayBeNegative;
      if (/^[=!]=$/.test(operator) || (isUnsigned(other.type) && !/^(<<|>>)$/.test(operator))) return false;
      const staysSmall = !mayBeNegative && isSmall(other) && operator !== '-';
      if (/^[<>]=?$/.test(operator)) return !staysSmall;
      return (/^([/%]|>>)$/.test(operator) && !staysSmall) || dependsOnSign(parent, !staysSmall, carriers);
    }
    case 'UnaryExpression':
      return parent.operator !== '!' && dependsOnSign(parent, true, carriers);
    case 'ConditionalExpression': {
      const other = parent.alternate === outer ? parent.consequent : parent.alternate;
      return parent.condition !== outer && dependsOnSign(parent, mayBeNegative || !other || !isSmall(other), carriers);
    }
    case 'CommaExpression':
      return parent.expressions.at(-1) === outer && dependsOnSign(parent, mayBeNegative, carriers);
    case 'CastExpression':
      return mayBeNegative && !hasAtMost32Bits(parent.type);
    case 'AssignmentExpression':
      if (/^([/%])=$/.test(parent.operator)) return mayBeNegative || !isUnsigned(parent.left.type);
      return mayBeNegative && !hasAtMost32Bits(parent.left.type);
    default: {
      const type = destinationOf(outer)?.type;
      return mayBeNegative && type !== undefined && !hasAtMost32Bits(type);
    }
  }
}
