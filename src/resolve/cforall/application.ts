// Applies one overload to one choice of arguments.
import type { Expression } from '../../syntax/nodes.js';
import { skipParens } from '../../syntax/traverse.js';
import { addCosts, makeCost, unsafeCost, zeroCost, type Cost } from '../../types/costs.js';
import { decay, pointerTo } from '../../types/intern.js';
import { calledType, isComplete, isVoidPointer } from '../../types/predicates.js';
import { spellType } from '../../types/spelling.js';
import { substitute } from '../../types/substitute.js';
import type { FunctionType, Type } from '../../types/type.js';
import { after, referent } from '../core/build.js';
import type * as core from '../core/index.js';
import { arrange, Spreader } from './arguments.js';
import { satisfyAll } from './assertions.js';
import { annotate, Candidate, realize, type Site } from './candidate.js';
import type { CforallContext } from './context.js';
import { boundObject, conversionCost, convert } from './conversions.js';
import { interpret } from './expressions.js';
import { copyArgument, ownResult } from './lifetimes.js';
import { withoutReferences } from './lookup.js';
import { failure } from './messages.js';
import type { Overload } from './overload.js';
import { isPack, partsOf, Unifier } from './unify.js';

/** Why an overload does not apply. It is worked out only for a diagnostic. */
export type Reason = () => string;

/** A call that fits, if its assertions hold. They are dear, so they are checked only for calls that could win. */
export interface Application {
  readonly overload: Overload;
  readonly cost: Cost;
  /** None while it depends on the assertions or the context. */
  readonly result: Type | undefined;
  finish(): Candidate | Reason;
}

interface Call {
  readonly cx: CforallContext;
  readonly overload: Overload;
  readonly args: readonly Candidate[];
  readonly spreader: Spreader | undefined;
  /** Of the callee and the arguments, before any conversion. */
  readonly cost: Cost;
  readonly at: Site;
}

const isTupleLike = (type: Type): boolean => type.kind === 'tuple' || isPack(type);

export function apply(
  cx: CforallContext,
  overload: Overload,
  given: readonly Candidate[],
  at: Site,
): Application | Reason {
  const { parameters, isVariadic, forall } = overload.type;
  const spreader =
    given.some(({ type }) => type.kind === 'tuple') || parameters.some(isTupleLike) ? new Spreader() : undefined;
  const arranged = spreader ? arrange(parameters, given, spreader, at.first) : given;
  const args = arranged && withDefaults(cx, overload, arranged);
  if (!args || args.length < parameters.length || (args.length > parameters.length && !isVariadic)) {
    const isIgnored = overload.symbol?.defaultArguments?.some((value) => value && !isLiteral(value));
    return () =>
      `${isIgnored ? 'a default argument that is no literal is ignored, so ' : ''}it takes ${parameters.length} argument${parameters.length === 1 ? '' : 's'}, not ${(arranged ?? given).length}`;
  }
  let cost = overload.cost;
  for (const argument of given) cost = addCosts(cost, argument.cost);
  const call: Call = { cx, overload, args, spreader, cost, at };
  if (forall) return applyPolymorphic(call);
  const candidate = complete(call, overload.type, zeroCost, undefined);
  return candidate instanceof Candidate
    ? { overload, cost: candidate.cost, result: overload.type.result, finish: () => candidate }
    : candidate;
}

/** The reference ignores any other default, even `-1`. */
function isLiteral(written: Expression): boolean {
  const value = skipParens(written);
  if (value.kind === 'CastExpression') return isLiteral(value.operand);
  return value.kind === 'NumberLiteral'
    ? value.text !== '0p'
    : value.kind === 'CharacterLiteral' || value.kind === 'StringLiteral';
}

function withDefaults(
  cx: CforallContext,
  { symbol, type }: Overload,
  args: readonly Candidate[],
): readonly Candidate[] {
  if (!symbol?.defaultArguments) return args;
  const filled = [...args];
  for (const [index, parameter] of type.parameters.entries()) {
    const written = symbol.defaultArguments[index];
    const value = written && isLiteral(written) ? written : undefined;
    if (!value || index > filled.length || (index < filled.length && filled[index].node?.kind !== 'Placeholder'))
      continue;
    const [literal] = interpret(cx, value);
    const fitted = literal.specialize?.(parameter) ?? literal;
    // A default costs nothing, so it is handed over already converted.
    const isConvertible =
      !parameter.isPolymorphic && parameter.kind !== 'reference' && conversionCost(fitted, parameter);
    filled[index] = isConvertible
      ? new Candidate(parameter, false, zeroCost, () => convert(fitted, parameter))
      : fitted;
  }
  return filled;
}

function applyPolymorphic(call: Call): Application | Reason {
  const { overload, args } = call;
  const { parameters, result, forall } = overload.type;
  const unifier = new Unifier(forall?.parameters ?? []);
  for (const [index, parameter] of parameters.entries()) {
    const argument = args[index];
    if (argument.specialize) continue;
    const fits = unifier.mentionsOpen(parameter)
      ? unifier.matchArgument(parameter, argument.type)
      : conversionCost(argument, parameter);
    if (!fits) return mismatch(index, argument, parameter);
  }
  // A lone `0p` is all there is to go by for its variable, unless the result's context can say more.
  parameters.forEach((parameter, index) => {
    if (unifier.mentionsUnbound(result)) return;
    if (args[index].type.kind === 'pointer' && !args[index].type.isPolymorphic && unifier.mentionsUnbound(parameter))
      unifier.matchArgument(parameter, args[index].type);
  });
  const unsettled = unifier.copy();
  unifier.settle();
  const surcharge = polymorphismCost(overload.type, unifier);
  const finishWith = (bound: Unifier, mayGuess = false): Candidate | Reason => {
    const instance = satisfyAll(call.cx, overload.type, bound, call.at, mayGuess);
    if (typeof instance === 'function') return instance;
    const bindings = new Map(forall?.parameters.map((parameter, index) => [parameter, instance.typeArguments[index]]));
    return complete(call, substitute(overload.type, bindings) as FunctionType, surcharge, instance);
  };
  if (unifier.isComplete) {
    const signature = substitute(overload.type, unifier.bindings) as FunctionType;
    const estimate = complete(call, signature, surcharge, undefined);
    if (!(estimate instanceof Candidate)) return estimate;
    const widenTo = (target: Type): Candidate | undefined => {
      const wider = unsettled.widenedBy(result, target);
      const widened = wider && finishWith(wider);
      return widened instanceof Candidate ? widened : undefined;
    };
    const finish = (): Candidate | Reason => {
      const finished = finishWith(unifier);
      if (finished instanceof Candidate && unifier.mentionsOpen(result)) finished.widenTo = widenTo;
      return finished;
    };
    return { overload, cost: estimate.cost, result: signature.result, finish };
  }
  const cost = addCosts(call.cost, surcharge);
  const finish = (): Candidate | Reason => {
    const inferred = finishWith(unifier.copy(), !unifier.mentionsUnbound(result));
    if (inferred instanceof Candidate || !unifier.mentionsUnbound(result)) return inferred;
    const open = new Candidate(result, false, cost, () => {
      throw failure(call.at, 'unknown-result', 'nothing here decides the type of this result; a cast can');
    });
    open.symbol = overload.symbol;
    const close = (target: Type): Candidate | Reason | undefined => {
      const bound = unifier.copy();
      // A context that wants nothing in particular asks for the open type itself.
      const isFree =
        target.bare === decay(open.type).bare &&
        unifier.mentionsOpen(target) &&
        !call.cx.frame?.symbol.type.isPolymorphic;
      const fits = isFree || bound.match(withoutReferences(result), withoutReferences(target));
      return fits ? finishWith(bound, true) : undefined;
    };
    open.specialize = (target) => {
      const closed = close(target);
      return closed instanceof Candidate ? closed : undefined;
    };
    open.explain = (target) => {
      const closed = close(target);
      return typeof closed === 'function' ? closed() : undefined;
    };
    return open;
  };
  return { overload, cost, result: undefined, finish };
}

function polymorphismCost({ parameters, forall }: FunctionType, unifier: Unifier): Cost {
  const nesting = (type: Type): number =>
    type.kind === 'variable'
      ? 0
      : 1 +
        Math.min(
          ...partsOf(type)
            .filter((part) => part.isPolymorphic)
            .map(nesting),
        );
  const open = parameters.filter((parameter) => unifier.mentionsOpen(parameter));
  const specialization = open.reduce((sum, parameter) => sum + nesting(parameter), forall?.assertions.length ?? 0);
  return makeCost({ poly: open.length, vars: forall?.parameters.length ?? 0, specialization: -specialization });
}

function mismatch(index: number, argument: Candidate, parameter: Type): Reason {
  return () => {
    const why = argument.explain?.(parameter);
    const what = why
      ? `cannot be ${spellType(parameter)}: ${why}`
      : `is ${spellType(argument.type)}, which does not convert to ${spellType(parameter)}`;
    return `argument ${index + 1} ${what}`;
  };
}

/** In `double x = half( 7 )` and `(double)half( 7 )` the target takes part in binding the callee's type variable. */
export function widened(candidate: Candidate, target: Type): Candidate {
  const wider = candidate.widenTo?.(target);
  return wider ? Object.assign(wider, { node: candidate.node }) : candidate;
}

/** The candidate as the target needs it, where its type was open. */
export function fit(candidate: Candidate, target: Type): Candidate | undefined {
  if (candidate.elements?.some(({ specialize }) => specialize) && target.kind === 'tuple') {
    const elements = candidate.elements.map(
      (element, index) => target.elements[index] && fit(element, target.elements[index]),
    );
    return elements.every((element) => element !== undefined)
      ? Object.assign(candidate.wrap(), { elements, node: candidate.node })
      : undefined;
  }
  const fitted = candidate.specialize ? candidate.specialize(target) : candidate;
  if (fitted) fitted.node ??= candidate.node;
  return fitted;
}

function complete(
  call: Call,
  signature: FunctionType,
  surcharge: Cost,
  instance: core.Instance | undefined,
): Candidate | Reason {
  const args: Candidate[] = [];
  let [cost, ownCost] = [call.cost, surcharge];
  for (let index = 0; index < call.args.length; index++) {
    const given = call.args[index];
    const parameter = signature.parameters[index] ?? decay(given.type);
    const argument = index < signature.parameters.length || given.type.isPolymorphic ? fit(given, parameter) : given;
    const conversion = argument && conversionCost(argument, signature.parameters[index] ?? decay(argument.type));
    // Only an initializer converts a function to `void *`.
    if (!argument || !conversion || (isVoidPointer(parameter) && calledType(argument.type)))
      return mismatch(index, given, parameter);
    if (argument !== given) cost = addCosts(cost, difference(argument.cost, given.cost));
    ownCost = addCosts(ownCost, index < signature.parameters.length ? conversion : addCosts(conversion, unsafeCost));
    args.push(argument);
  }
  const candidate: Candidate = new Candidate(signature.result, false, addCosts(cost, ownCost), () => {
    const { node } = candidate;
    if (node && node.kind !== 'CallExpression' && call.overload.symbol) node.symbol = call.overload.symbol;
    return buildCall(call, args, signature, instance);
  });
  candidate.ownCost = ownCost;
  candidate.symbol = call.overload.symbol;
  candidate.signature = signature;
  candidate.args = call.args;
  candidate.isDeleted = call.overload.deleted !== undefined;
  return candidate;
}

export function difference(a: Cost, b: Cost): Cost {
  const parts = Object.keys(a) as (keyof Cost)[];
  return makeCost(Object.fromEntries(parts.map((part) => [part, a[part] - b[part]])));
}

function buildCall(
  { cx, overload, spreader, at }: Call,
  args: readonly Candidate[],
  signature: FunctionType,
  instance: core.Instance | undefined,
): core.Expression {
  if (overload.deleted) throw failure(at, 'deleted-function', overload.deleted);
  const setup = spreader?.prepare() ?? [];
  const { parameters, result } = signature;
  if (overload.expand) {
    const operands = args.map((argument, index) => {
      const parameter = parameters[index];
      if (!parameter) return realize(argument);
      if (parameter.kind === 'reference') return boundObject(argument, withoutReferences(parameter));
      return overload.takesCopies ? pass(cx, argument, parameter, at) : convert(argument, parameter);
    });
    return after(setup, overload.expand(operands, at.first));
  }
  if (!overload.callee) throw failure(at, 'not-callable', 'this cannot be called');
  if (result.kind === 'record' && !isComplete(result))
    throw failure(at, 'incomplete-type', `the result type ${spellType(result)} is incomplete`);
  // A copy constructor gets its source as raw bits: making a copy for it would never end.
  const isCopyConstructor =
    overload.symbol?.name === '?{}' &&
    parameters.length === 2 &&
    withoutReferences(parameters[0]).bare === parameters[1].bare;
  const callee = overload.callee();
  const passed = args.map((argument, index) => {
    if (index >= parameters.length) return realize(argument);
    return isCopyConstructor ? convert(argument, parameters[index]) : pass(cx, argument, parameters[index], at);
  });
  const type = result.kind === 'function' ? pointerTo(result) : result;
  const value: core.Expression = { kind: 'Call', callee, arguments: passed, instance, type, at: at.first };
  return after(setup, referent(ownResult(cx, value)));
}

function pass(cx: CforallContext, argument: Candidate, parameter: Type, at: Site): core.Expression {
  if (parameter.kind === 'tuple' && argument.elements) {
    annotate(argument);
    const elements = argument.elements.map((element, index) => pass(cx, element, parameter.elements[index], at));
    return { kind: 'Tuple', elements, type: parameter, at: at.first };
  }
  const value = convert(argument, parameter);
  return argument.isMoved || parameter.kind === 'reference' || parameter.kind === 'pointer'
    ? value
    : copyArgument(cx, value);
}
