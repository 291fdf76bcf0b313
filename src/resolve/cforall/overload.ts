import type { Token } from '../../preprocess/token.js';
import { zeroCost, type Cost } from '../../types/costs.js';
import type { Entity } from '../../types/entities.js';
import { functionOf } from '../../types/intern.js';
import type { FunctionType, Type } from '../../types/type.js';
import type * as core from '../core/index.js';

type Expand = (args: core.Expression[], at: Token) => core.Expression;

/** Something that can be called: a declared function, a function pointer, or one that the language provides. */
export interface Overload {
  readonly type: FunctionType;
  /** The cost of the callee, or of the polymorphism that a provided function stands in for. */
  readonly cost: Cost;
  readonly symbol?: Entity;
  /** Builds the function to call. */
  readonly callee?: () => core.Expression;
  /** Spells out a provided function. It gets and gives objects for references. */
  readonly expand?: Expand;
  /** Whether `expand` gets copies of its value arguments, as a declared function does. */
  readonly takesCopies?: boolean;
  /** Of the built-in operators only the cheapest counts, whatever its result type. */
  readonly isBuiltin?: boolean;
  /** Why choosing it is an error. */
  readonly deleted?: string;
}

export function provided(
  result: Type,
  parameters: readonly Type[],
  expand: Expand,
  cost: Cost = zeroCost,
  isBuiltin = false,
): Overload {
  return { type: functionOf(result, parameters), cost, expand, isBuiltin };
}
