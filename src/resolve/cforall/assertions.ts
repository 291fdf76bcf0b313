// Satisfies a callee's assertions from the names visible at the call.
//
// An assertion `R f( A, B )` is resolved as the call `f( a, b )`, keeping only the overloads that need no conversion.
// That one mechanism covers declared, polymorphic, generated and built-in functions, and the resolved call is the body
// of the closure that the caller passes.
import { DiagnosticError } from '../../source/diagnostic.js';
import { Entity } from '../../types/entities.js';
import { qualifiersOf, voidType } from '../../types/intern.js';
import { isCEnum, isComplete } from '../../types/predicates.js';
import { spellType } from '../../types/spelling.js';
import { substitute } from '../../types/substitute.js';
import type { FunctionType, Type } from '../../types/type.js';
import { isLvalue, named, nothing, temporary } from '../core/build.js';
import type * as core from '../core/index.js';
import type { Reason } from './application.js';
import { applyAll, overloadsNamed } from './calls.js';
import { candidateOf, cheapest, realize, type Candidate, type Site } from './candidate.js';
import type { CforallContext } from './context.js';
import { convert } from './conversions.js';
import { bindingOf } from './initializers.js';
import { ownedCopy } from './lifetimes.js';
import { isLifetimeName, lookUp, withoutReferences } from './lookup.js';
import { entityCandidate } from './names.js';
import { flattenTypes, isPack, Unifier } from './unify.js';

/** Deep enough for a pack of many arguments, each peeled off by one assertion. */
const deepestAssertion = 48;

/** Binds what only the assertions decide. */
export function satisfyAll(
  cx: CforallContext,
  callee: FunctionType,
  unifier: Unifier,
  at: Site,
): core.Instance | Reason {
  const { parameters = [], assertions = [] } = callee.forall ?? {};
  for (let isProgressing = true; isProgressing && !unifier.isComplete;) {
    isProgressing = assertions.some(
      (assertion) => unifier.mentionsUnbound(assertion.type) && infer(cx, assertion, unifier, at),
    );
  }
  for (const parameter of parameters) {
    // Such a variable is never used, as the table's type in `is_exception( E, Table )` is not.
    const isIdle = !unifier.bindings.has(parameter) && !parameter.isSized && parameter.sort === 'opaque';
    const uses = isIdle && new Unifier([parameter]);
    if (uses && ![callee, ...assertions.map(({ type }) => type)].some((type) => uses.mentionsOpen(type)))
      unifier.bindings.set(parameter, voidType);
  }
  const unbound = parameters.find((parameter) => !unifier.bindings.has(parameter));
  if (unbound) return () => `nothing decides what ${unbound.name} is`;
  const typeArguments = parameters.flatMap((parameter) => unifier.bindings.get(parameter) ?? []);
  const unsized = parameters.findIndex((parameter, index) => parameter.isSized && !isComplete(typeArguments[index]));
  if (unsized >= 0)
    return () => `${parameters[unsized].name} needs a size, and ${spellType(typeArguments[unsized])} has none`;
  const witnesses = new Array<core.Expression>(assertions.length);
  // The implicit assertions come first in the list, but nearly every type has them, so the others fail sooner.
  for (let index = assertions.length - 1; index >= 0; index--) {
    const { name, type: declared } = assertions[index];
    const type = substitute(declared, unifier.bindings);
    const isLenient = declared.kind === 'function' && declared.parameters.some(isPack);
    const witness =
      type.kind === 'function' ? satisfy(cx, name, type, at, isLenient) : findVariable(cx, name, type, at);
    if (!witness) return () => `it needs ${spellType(type, name)}, and no single one is visible here`;
    witnesses[index] = witness;
  }
  return { typeArguments, witnesses };
}

function findVariable(cx: CforallContext, name: string, type: Type, at: Site): core.Expression | undefined {
  const found = lookUp(cx, name).filter(
    (entity) => withoutReferences(entity.type).bare === withoutReferences(type).bare,
  );
  if (found.length !== 1) return undefined;
  const object = realize(entityCandidate(cx, found[0], at));
  if (type.kind !== 'reference') return object;
  const pointer = bindingOf(object, type);
  return isLvalue(pointer) ? pointer : temporary(pointer, type);
}

/** Binds variables from the one function that fits an assertion's known parameters. */
function infer(cx: CforallContext, { name, type }: Entity, unifier: Unifier, at: Site): boolean {
  if (type.kind !== 'function' || isLifetimeName(name) || cx.assertionDepth > deepestAssertion) return false;
  const known = type.parameters.filter((parameter) => !unifier.mentionsUnbound(parameter));
  if (known.length === 0) return false;
  let signatures: FunctionType[];
  if (known.length === type.parameters.length) {
    const required = substitute(type, unifier.bindings) as FunctionType;
    const calls = cx.with('assertionDepth', cx.assertionDepth + 1, () =>
      exactCalls(cx, name, parametersOf(required), at, (signature) => parametersMatch(signature, required)),
    );
    const best = cheapest(calls);
    signatures = best?.signature && !best.rivals ? [best.signature] : [];
  } else {
    const given = type.parameters.map((each) =>
      known.includes(each) ? substitute(each, unifier.bindings) : undefined,
    );
    signatures = lookUp(cx, name).flatMap((entity) => instanceTaking(entity.type, given) ?? []);
  }
  const fitting = signatures.filter((signature) => unifier.copy().matchFunction(type, signature));
  return fitting.length === 1 && unifier.matchFunction(type, fitting[0]);
}

/** The function's type once those of its parameters that are known have bound all of its own variables. */
function instanceTaking(type: Type, given: readonly (Type | undefined)[]): FunctionType | undefined {
  if (type.kind !== 'function' || type.parameters.length !== given.length) return undefined;
  if (!type.forall) return type;
  const own = new Unifier(type.forall.parameters);
  const fits = given.every((actual, index) => !actual || own.match(type.parameters[index], actual));
  return fits && own.isComplete ? (substitute(type, own.bindings) as FunctionType) : undefined;
}

function parametersOf({ parameters }: FunctionType): Entity[] {
  return parameters.map((type) => Object.assign(new Entity('parameter', '', type), { storage: 'automatic' as const }));
}

function exactCalls(
  cx: CforallContext,
  name: string,
  parameters: readonly Entity[],
  at: Site,
  accepts: (signature: FunctionType, call: Candidate) => boolean,
  result?: Type,
): Candidate[] {
  const operands = parameters.map((parameter) => [
    Object.assign(candidateOf(named(parameter, at.first)), { isMoved: parameter.type.kind !== 'reference' }),
  ]);
  const fits = (call: Candidate): boolean => call.signature !== undefined && accepts(call.signature, call);
  return applyAll(cx, overloadsNamed(cx, name, operands, at), operands, at, fits).candidates.flatMap((call) => {
    const closed = call.specialize ? result && call.specialize(result) : call;
    return closed && fits(closed) ? [closed] : [];
  });
}

/** A function may promise more than the assertion asks: it may take a `const` object, or an `int` for `1`. */
function parametersMatch(offered: FunctionType, required: FunctionType): boolean {
  const [have, need] = [flattenTypes(offered.parameters), flattenTypes(required.parameters)];
  const accepts = (parameter: Type, argument: Type): boolean => {
    if (parameter.bare === argument.bare || argument.kind === 'zero' || argument.kind === 'one' || isCEnum(argument))
      return true;
    if (parameter.kind !== argument.kind || !('target' in parameter && 'target' in argument)) return false;
    return (
      parameter.target.bare === argument.target.bare &&
      (qualifiersOf(argument.target) & ~qualifiersOf(parameter.target)) === 0
    );
  };
  return have.length >= need.length && need.every((argument, index) => accepts(have[index], argument));
}

/**
 * The function of this name and type. `isLenient` allows safe conversions, since the elements of a pack have the types
 * of arguments rather than of parameters. Equal requests share one closure, which for a recursive type contains itself.
 */
export function satisfy(
  cx: CforallContext,
  name: string,
  type: FunctionType,
  at: Site,
  isLenient = false,
): core.Closure | undefined {
  const memo = cx.memo<core.Closure | undefined>();
  const key = `${name} ${type.canonical.id} ${cx.horizon} ${isLenient}`;
  if (memo.has(key) || cx.assertionDepth > deepestAssertion) return memo.get(key);
  const parameters = parametersOf(type);
  const closure = {
    kind: 'Closure' as const,
    type,
    at: at.first,
    parameters,
    value: nothing(at.first),
    forwards: undefined as Entity | undefined,
  };
  // Only the lifetime functions may rest on themselves; for others that would be an endless recursion.
  memo.set(key, isLifetimeName(name) ? closure : undefined);
  const accepts = (signature: FunctionType, call: Candidate): boolean =>
    (name === '?=?' || signature.result.bare === type.result.bare) &&
    (parametersMatch(signature, type) || (isLenient && call.cost.unsafe === 0));
  try {
    cx.with('assertionDepth', cx.assertionDepth + 1, () => {
      const call = cheapest(exactCalls(cx, name, parameters, at, accepts, type.result));
      if (!call || call.rivals) return memo.set(key, undefined);
      closure.value = resultOf(cx, call, type, parameters, at);
      if (call.symbol?.kind === 'assertion' && call.symbol.type.canonical === type.canonical)
        closure.forwards = call.symbol;
      return memo.set(key, closure);
    });
  } catch (error) {
    if (!(error instanceof DiagnosticError)) throw error;
    memo.set(key, undefined);
  }
  return memo.get(key);
}

function resultOf(
  cx: CforallContext,
  call: Candidate,
  { result }: FunctionType,
  parameters: readonly Entity[],
  at: Site,
): core.Expression {
  if (result.kind === 'void') return realize(call);
  if (call.type.kind !== 'void')
    return result.kind === 'reference' ? convert(call, result) : ownedCopy(cx, convert(call, result));
  // An assignment that returns nothing still has the object's new value to give.
  const value = ownedCopy(cx, realize(candidateOf(named(parameters[0], at.first))));
  return { kind: 'Sequence', expressions: [realize(call), value], type: result, at: at.first };
}
