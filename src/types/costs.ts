// What Cforall's overload resolution minimizes. The parts of a cost are summed over an expression and compared in
// order, so one unsafe conversion outweighs any number of safe ones.
//
// A conversion between arithmetic types is safe if a path of widenings leads from one to the other, and costs the
// length of the shortest path. The integers form a lattice, and above them the floating types form a ladder.
import { arithmeticTypes, boolType, charType, int128Type, intType, signedCharType } from './arithmetic.js';
import { isCEnum } from './predicates.js';
import type { ArithmeticType, Type } from './type.js';

export interface Cost {
  readonly unsafe: number;
  readonly implicit: number;
  readonly poly: number;
  readonly safe: number;
  readonly sign: number;
  readonly vars: number;
  /** Zero or negative: a more specialized function is cheaper. */
  readonly specialization: number;
  readonly reference: number;
}

export function makeCost(parts: Partial<Cost>): Cost {
  const { unsafe = 0, implicit = 0, poly = 0, safe = 0, sign = 0, vars = 0, specialization = 0, reference = 0 } = parts;
  return { unsafe, implicit, poly, safe, sign, vars, specialization, reference };
}

export const zeroCost: Cost = makeCost({});
export const unsafeCost: Cost = makeCost({ unsafe: 1 });

export function addCosts(a: Cost, b: Cost): Cost {
  if (a === zeroCost || b === zeroCost) return a === zeroCost ? b : a;
  return {
    unsafe: a.unsafe + b.unsafe,
    implicit: a.implicit + b.implicit,
    poly: a.poly + b.poly,
    safe: a.safe + b.safe,
    sign: a.sign + b.sign,
    vars: a.vars + b.vars,
    specialization: a.specialization + b.specialization,
    reference: a.reference + b.reference,
  };
}

/** Negative if `a` is cheaper, zero on a tie. */
export function compareCosts(a: Cost, b: Cost): number {
  return (
    a.unsafe - b.unsafe ||
    a.implicit - b.implicit ||
    a.poly - b.poly ||
    a.safe - b.safe ||
    a.sign - b.sign ||
    a.vars - b.vars ||
    a.specialization - b.specialization ||
    a.reference - b.reference
  );
}

/** Each real floating type is one rung, and its complex type the next. */
const ladder = arithmeticTypes
  .filter((type) => type.family !== 'integer')
  .sort((a, b) => a.rank - b.rank || a.size - b.size);

/** One step for each rank, and one more to end on an unsigned type after starting on a signed one. */
function integerDistance(from: ArithmeticType, to: ArithmeticType): number | undefined {
  if (from === charType && to === signedCharType) return 1;
  if (to === charType && from !== boolType) return undefined;
  const ranks = to.rank - from.rank;
  const steps = ranks + (countsAsSigned(from) && !countsAsSigned(to) ? 1 : 0);
  return ranks >= 0 && steps > 0 ? steps : undefined;
}

function countsAsSigned(type: ArithmeticType): boolean {
  return type.isSigned || type === boolType;
}

function widening(from: ArithmeticType, to: ArithmeticType): Cost {
  if (from === to) return zeroCost;
  if (to.family === 'integer') {
    const safe = from.family === 'integer' ? integerDistance(from, to) : undefined;
    return safe === undefined
      ? unsafeCost
      : makeCost({ safe, sign: countsAsSigned(from) === countsAsSigned(to) ? 0 : 1 });
  }
  if (from.family === 'integer') return makeCost({ safe: int128Type.rank - from.rank + 1 + ladder.indexOf(to) });
  const safe = ladder.indexOf(to) - ladder.indexOf(from);
  return safe < 0 || (from.family === 'complex' && to.family !== 'complex') ? unsafeCost : makeCost({ safe });
}

function costsFrom(cost: (to: ArithmeticType) => Cost): ReadonlyMap<Type, Cost> {
  return new Map(arithmeticTypes.map((to) => [to, cost(to)]));
}

const fromArithmetic = new Map<Type, ReadonlyMap<Type, Cost>>(
  arithmeticTypes.map((from) => [from, costsFrom((to) => widening(from, to))]),
);

/** `0` and `1` are one step further away than an `int`. */
const fromZeroOrOne = costsFrom((to) => {
  const cost = widening(intType, to);
  return cost.unsafe > 0 ? cost : addCosts(cost, makeCost({ safe: 1 }));
});

/** None unless `from` is arithmetic, `zero_t`, `one_t` or a C enumeration, which converts as `int` does. */
export function arithmeticCost(from: Type, to: ArithmeticType): Cost | undefined {
  if (from.kind === 'zero' || from.kind === 'one') return fromZeroOrOne.get(to.bare);
  return fromArithmetic.get(isCEnum(from) ? intType : from.bare)?.get(to.bare);
}
