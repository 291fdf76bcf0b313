// Does Cforall compute what C computes?
//
// Cforall picks one type for all operands, and its compiler casts each operand that has another type. gcc then applies
// C's promotions to what it is given. So the result is C's if those casts change no value, and if gcc ends up
// computing in a type that is as good as the one that C would use. If not, a few casts are tried in turn, from the
// least intrusive, until one brings the two together.
import {
  arithmeticCost,
  arithmeticTypeOf,
  arithmeticValue,
  cheapestOperandTypes,
  intType,
  isCEnum,
  promote,
  promotedTypeOf,
  unsignedType,
  usualConversions,
  type ArithmeticType,
  type Expression,
  type Type,
} from 'cfa-migrate';
import { bitsOf, comparisonOperators, demandedBits, holds, modularOperators, rangeOf } from './ranges.js';
import { spellingUseOf, valueView, type View } from './views.js';

export interface Operation {
  /** C's operator, or `?:`. */
  readonly operator: string;
  readonly operands: readonly Expression[];
  /** The expression whose value it gives, unless that goes straight into a compound assignment's target. */
  readonly result: Expression | undefined;
  /** How many low bits of the value matter, if its context does not tell. */
  readonly demand?: number;
}

/** The type to cast each operand to, if any. */
export type Casts = readonly (Type | undefined)[];

export interface Solution {
  readonly casts: Casts;
  readonly view: View;
}

const isShift = (operator: string): boolean => operator === '<<' || operator === '>>';
const numberOf = (type: Type): ArithmeticType => arithmeticTypeOf(type) ?? intType;

/** Whether the types differ at most in name, as `long` and `long long` do. */
function isAlike(a: ArithmeticType, b: ArithmeticType): boolean {
  return a.family === b.family && a.size === b.size && a.isSigned === b.isSigned;
}

function commonTypeOf(operator: string, types: readonly Type[]): ArithmeticType {
  return usualConversions(types[0], types[isShift(operator) ? 0 : types.length - 1]) ?? intType;
}

/** The type of the overload that Cforall chooses; none if it finds no single one. */
function chosenType(operator: string, types: readonly Type[]): Type | undefined {
  if (operator === '?:') return armsType(types[0], types[1]);
  const choice = cheapestOperandTypes(types.length === 1 ? `${operator}?` : `?${operator}?`, types);
  return choice.types.length === 1 ? choice.types[0] : undefined;
}

/** As the first arm, an enumeration counts as `unsigned`, and as the second as `int`. */
function armsType(first: Type, second: Type): Type | undefined {
  const isLiteral = (type: Type): boolean => type.kind === 'zero' || type.kind === 'one';
  if (first.bare === second.bare) return first.bare;
  if (isLiteral(first)) return isLiteral(second) ? intType : second.bare;
  if (isCEnum(first)) return isCEnum(second) ? undefined : armsType(unsignedType, second);
  if (isLiteral(second)) return first.bare;
  const [a, b] = [numberOf(first), isCEnum(second) ? intType : numberOf(second)];
  if (arithmeticCost(a, b)?.unsafe === 0) return b;
  return arithmeticCost(b, a)?.unsafe === 0 ? a : usualConversions(a, b);
}

function isCastTo(view: View, chosen: Type): boolean {
  return isCEnum(view.type) && chosen === intType ? view.reference !== undefined : view.type.bare !== chosen;
}

/** Whether converting the operand to the type leaves its value as it is. */
export function survives(operand: Expression, type: ArithmeticType): boolean {
  const own = numberOf(operand.type);
  if (own.family === 'integer') return holds(type, rangeOf(operand));
  if (type.family === 'integer') return false;
  const value = type.size < own.size && type.family === 'floating' ? arithmeticValue(operand) : undefined;
  return type.size >= own.size || (value !== undefined && own.size <= 8 && Math.fround(Number(value)) === value);
}

/** The view of the result, if its value is C's when the operands have these views and are converted to `chosen`. */
export function compute(operation: Operation, views: readonly View[], chosen: Type | undefined): View | undefined {
  if (!chosen) return undefined;
  const { operator, operands, result } = operation;
  const converted = numberOf(chosen);
  const wanted = commonTypeOf(operator, operands.map(promotedTypeOf));
  const given = views.map((view) => (isCastTo(view, chosen) ? promote(chosen) : view.computedType));
  const computed = commonTypeOf(operator, given);
  const isTest = comparisonOperators.has(operator);
  const view = isTest ? valueView(intType) : { type: chosen, computedType: computed };

  // A valid count fits any type.
  const values = isShift(operator) ? operands.slice(0, 1) : operands;
  const castsKeep = (isEnough: boolean): boolean =>
    isEnough || values.every((operand, index) => !isCastTo(views[index], chosen) || survives(operand, converted));
  const isIntegral = [wanted, converted, computed].every(({ family }) => family === 'integer');
  const isWidened = (operand: Expression, index: number): boolean =>
    isCastTo(views[index], chosen) || isAlike(numberOf(given[index]), numberOf(promotedTypeOf(operand)));

  if (isAlike(computed, wanted) && castsKeep(isAlike(converted, wanted))) return view;
  if (!isIntegral) return undefined;
  if (operator === '==' || operator === '!=') {
    const keepsBits = computed.size === wanted.size && castsKeep(converted.size === wanted.size);
    if (keepsBits && values.every(isWidened)) return view;
  }
  const fitsBoth = (node: Expression): boolean => [computed, wanted].every((type) => holds(type, rangeOf(node)));
  const staysInRange =
    isTest || ['/', '%', '>>', '&', '|', '^', '?:'].includes(operator) || isBounded(result, computed);
  if (staysInRange && castsKeep(false) && values.every(fitsBoth)) return view;
  if (!modularOperators.has(operator)) return undefined;
  const demand = operation.demand ?? (result ? demandedBits(result) : Infinity);
  return demand <= Math.min(bitsOf(computed), bitsOf(wanted)) && castsKeep(demand <= bitsOf(converted))
    ? view
    : undefined;
}

/** Whether the result is known not to wrap around, in C or in the other type. */
function isBounded(result: Expression | undefined, other: ArithmeticType): boolean {
  const range = result && rangeOf(result);
  const beyond = range && ([range[0], range[1] + 1n] as const);
  return result !== undefined && holds(numberOf(result.type), beyond) && holds(other, range);
}

function attempt(operation: Operation, views: readonly View[], casts: Casts): Solution | undefined {
  const after = views.map((view, index) => (casts[index] ? valueView(casts[index]) : view));
  const types = after.map(({ type }) => type);
  const view = compute(operation, after, chosenType(operation.operator, types));
  return view && { casts, view };
}

/** The fewest casts that make the operation mean what it does in C. */
export function solve(operation: Operation, views: readonly View[]): Solution {
  const { operator, operands } = operation;
  const unchanged = attempt(operation, views, []);
  if (unchanged) return unchanged;

  const promoted = operands.map(promotedTypeOf);
  const wanted = commonTypeOf(operator, promoted);
  const only = (index: number, type: Type): Casts => operands.map((_, at) => (at === index ? type : undefined));
  // Text in a macro's body is shared with its other uses, so the other operand is tried first.
  const isInBody = (index: number): number => Number(spellingUseOf(operands[index].first) !== undefined);
  const order = operands.map((_, index) => index).sort((a, b) => isInBody(a) - isInBody(b));
  const candidates: Casts[] = isShift(operator)
    ? [only(1, intType), only(0, promoted[0])]
    : [...order.map((index) => only(index, promoted[index])), ...order.map((index) => only(index, wanted))];
  for (const casts of candidates) {
    const solution = attempt(operation, views, casts);
    if (solution) return solution;
  }
  const casts = isShift(operator) ? [wanted, intType] : operands.map(() => wanted);
  return { casts, view: valueView(comparisonOperators.has(operator) ? intType : wanted) };
}
