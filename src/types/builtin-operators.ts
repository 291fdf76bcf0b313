// Cforall has no integer promotion. Each arithmetic operator is a set of overloads, one for each type, and all the
// operands of an overload have that type. Operators are named as functions: `?+?`, `-?`, `?+=?`, `?++`.
import { arithmeticTypes, boolType, intType, unsignedType } from './arithmetic.js';
import { addCosts, arithmeticCost, compareCosts, zeroCost, type Cost } from './costs.js';
import { isCEnum } from './predicates.js';
import type { ArithmeticType, Type } from './type.js';

export interface OperatorChoice {
  /** None if no overload fits, and several on a tie. */
  readonly types: ArithmeticType[];
  readonly cost: Cost;
}

const numbers = arithmeticTypes.filter((type) => type !== boolType && !/^_Float(16|32|64)/.test(type.name));
const integers = numbers.filter((type) => type.family === 'integer');
const reals = numbers.filter((type) => type.family !== 'complex');

const overloads = new Map<string, ArithmeticType[]>();
function declare(operators: string, types: ArithmeticType[]): void {
  for (const operator of operators.split(' ')) overloads.set(operator, types);
}
declare('?++ ?-- ++? --? +? -? ?*? ?/? ?+? ?-? ?+=? ?-=? ?*=? ?/=?', numbers);
declare('~? ?%? ?<<? ?>>? ?&? ?^? ?|? ?%=? ?<<=? ?>>=? ?&=? ?|=? ?^=?', integers);
declare('?<? ?<=? ?>? ?>=?', reals);
declare('!? ?==? ?!=? ?=?', [boolType, ...numbers]);

const tests = new Set(['!?', '?<?', '?<=?', '?>?', '?>=?', '?==?', '?!=?']);
const choices = new Map<string, OperatorChoice>();

/** The types for which the operator is built in. */
export function operandTypesOf(operator: string): ArithmeticType[] {
  return overloads.get(operator) ?? [];
}

/** Whether the operator yields an `int`, whatever its operands are. The others yield their operands' type. */
export function isTestOperator(operator: string): boolean {
  return tests.has(operator);
}

/** Whether the operator takes its first operand by reference. */
export function isModifyingOperator(operator: string): boolean {
  return !tests.has(operator) && /=|\+\+|--/.test(operator);
}

/** The overloads that convert these operands most cheaply. The cost leaves out binding a reference. */
export function cheapestOperandTypes(operator: string, operands: readonly Type[]): OperatorChoice {
  let key = operator;
  for (const operand of operands) {
    if (arithmeticCost(operand, intType) === undefined) return { types: [], cost: zeroCost };
    key += operand.kind === 'enum' ? ' enum' : ` ${operand.bare.id}`;
  }
  const choice = choices.get(key) ?? choose(operator, operands);
  choices.set(key, choice);
  return choice;
}

function choose(operator: string, operands: readonly Type[]): OperatorChoice {
  let candidates = operandTypesOf(operator);
  let converted = operands;
  if (isModifyingOperator(operator)) {
    // A reference binds only to its own type, except that `unsigned int &` binds to a C enumeration.
    const target = isCEnum(operands[0]) ? unsignedType : operands[0].bare;
    candidates = candidates.filter((type) => type === target);
    converted = operands.slice(1);
  }
  let best: OperatorChoice = { types: [], cost: zeroCost };
  for (const type of candidates) {
    const cost = converted.reduce((sum, operand) => addCosts(sum, arithmeticCost(operand, type) ?? zeroCost), zeroCost);
    const order = best.types.length === 0 ? -1 : compareCosts(cost, best.cost);
    if (order < 0) best = { types: [type], cost };
    else if (order === 0) best.types.push(type);
  }
  return best;
}
