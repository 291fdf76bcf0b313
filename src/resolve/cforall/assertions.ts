// Satisfies a callee's assertions from the names visible at the call.
//
// An assertion `R f( A, B )` is resolved as the call `f( a, b )`, keeping only the overloads that need no conversion.
// That one mechanism covers declared, polymorphic, generated and built-in functions, and the resolved call is the body
// of the closure that the caller passes.
import { DiagnosticError } from '../../source/diagnostic.js';
import { intType } from '../../types/arithmetic.js';
import { Entity } from '../../types/entities.js';
import { pointerTo, referenceTo, unqualified, voidType } from '../../types/intern.js';
import { isCEnum, isComplete, isConst } from '../../types/predicates.js';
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

/** Binds what only the assertions decide. With `mayGuess`, even one whose parameters say nothing can decide. */
export function satisfyAll(
  cx: CforallContext,
  callee: FunctionType,
  unifier: Unifier,
  at: Site,
  mayGuess = false,
): core.Instance | Reason {
  const { parameters = [], assertions = [] } = callee.forall ?? {};
  let fewest: Unifier[] = [];
  for (const assertion of unifier.isComplete ? [] : assertions) {
    const ways = unifier.mentionsUnbound(assertion.type) ? infer(cx, assertion, unifier, at, mayGuess) : [];
    if (ways.length > 0 && (fewest.length === 0 || ways.length < fewest.length)) fewest = ways;
    if (fewest.length === 1) break;
  }
  if (fewest.length > 0) {
    const outcomes = fewest.map((way) => satisfyAll(cx, callee, way, at, mayGuess));
    const instances = outcomes.filter((outcome) => typeof outcome !== 'function');
    if (instances.length <= 1) return instances[0] ?? outcomes[0];
  }
  for (const parameter of parameters) {
    // Nothing depends on such a variable, as on the table's type in `is_exception( E, Table )`.
    const isIdle = !unifier.bindings.has(parameter) && !parameter.isSized && parameter.sort === 'opaque';
    const uses = isIdle && new Unifier([parameter]);
    if (uses && ![callee.result, ...assertions.map(({ type }) => type)].some((type) => uses.mentionsOpen(type)))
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
    const hasPack = declared.kind === 'function' && declared.parameters.some(isPack);
    const witness = type.kind === 'function' ? satisfy(cx, name, type, at, hasPack) : findVariable(cx, name, type, at);
    if (!witness) return () => `it needs ${spellType(type, name)}, and no single one is visible here`;
    witnesses[index] = witness;
  }
  return { typeArguments, witnesses };
}

function findVariable(cx: CforallContext, name: string, type: Type, at: Site): core.Expression | undefined {
  const found = lookUp(cx, name).filter(
    (entity) => withoutReferences(entity.type).canonical === withoutReferences(type).canonical,
  );
  if (found.length !== 1) return undefined;
  const object = realize(entityCandidate(cx, found[0], at));
  if (type.kind !== 'reference') return object;
  const pointer = bindingOf(object, type);
  return isLvalue(pointer) ? pointer : temporary(pointer, type);
}

/** The bindings that follow from each function that fits an assertion's known parameters. */
function infer(cx: CforallContext, { name, type }: Entity, unifier: Unifier, at: Site, mayGuess: boolean): Unifier[] {
  if (type.kind !== 'function' || isLifetimeName(name) || cx.assertionDepth > deepestAssertion) return [];
  const known = type.parameters.filter((parameter) => !unifier.mentionsUnbound(parameter));
  if (known.length === 0 && !mayGuess) return [];
  let signatures: FunctionType[];
  if (known.length === type.parameters.length) {
    const required = substitute(type, unifier.bindings) as FunctionType;
    const calls = cx.with('assertionDepth', cx.assertionDepth + 1, () =>
      exactCalls(cx, name, parametersOf(required), at, (signature, call) =>
        parametersMatch(name, call, signature, required, false),
      ),
    );
    const best = cheapest(calls);
    signatures = best ? [best, ...(best.rivals ?? [])].flatMap(({ signature }) => signature ?? []) : [];
  } else {
    const given = type.parameters.map((each) =>
      known.includes(each) ? substitute(each, unifier.bindings) : undefined,
    );
    signatures = lookUp(cx, name).flatMap((entity) => instanceTaking(entity.type, given) ?? []);
  }
  return signatures.flatMap((signature) => {
    const way = unifier.copy();
    return way.matchFunction(type, signature) && way.bindings.size > unifier.bindings.size ? [way] : [];
  });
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
  const fits = (call: Candidate): boolean => call.signature !== undefined && accepts(call.signature, call);
  const callsWith = (types: readonly Type[]): Candidate[] => {
    const operands = parameters.map((parameter, index) => [
      Object.assign(candidateOf(named(parameter, at.first), types[index]), {
        isMoved: parameter.type.kind !== 'reference',
      }),
    ]);
    return applyAll(cx, overloadsNamed(cx, name, operands, at), operands, at, fits).candidates.flatMap((call) => {
      const closed = call.specialize ? result && call.specialize(result) : call;
      return closed && fits(closed) ? [closed] : [];
    });
  };
  const declared = parameters.map(({ type }) => type);
  const calls = callsWith(declared);
  // The reference lets a function that takes `T &` or `T *` satisfy an assertion that promises it only a constant.
  const relaxed = declared.map((type) =>
    'target' in type && isConst(type.target)
      ? (type.kind === 'pointer' ? pointerTo : referenceTo)(unqualified(type.target))
      : type,
  );
  return calls.length > 0 || relaxed.every((type, index) => type === declared[index]) ? calls : callsWith(relaxed);
}

/**
 * The types must be the same, apart from the qualifiers of what is pointed or referred to. A reference may stand for a
 * value, though not for one that came in a pack.
 */
function parametersMatch(
  name: string,
  call: Candidate,
  offered: FunctionType,
  required: FunctionType,
  hasPack: boolean,
): boolean {
  const [have, need] = [flattenTypes(offered.parameters), flattenTypes(required.parameters)];
  const accepts = (parameter: Type, argument: Type): boolean => {
    if (parameter.bare === argument.bare) return true;
    // The reference has built-in overloads for these, where we have conversions. A type variable takes `1` as an `int`.
    if (isCEnum(argument)) return !call.symbol;
    if (argument.kind === 'zero' || argument.kind === 'one') {
      if (call.symbol) return call.symbol.type.kind === 'function' && call.symbol.type.forall !== undefined;
      return (
        (name === '?{}' && withoutReferences(have[0]).kind !== 'record') ||
        (parameter.kind === 'pointer' && name === '?=?')
      );
    }
    if (parameter.kind === 'reference' && argument.kind !== 'reference')
      return !hasPack && parameter.target.canonical === argument.bare;
    return (
      parameter.kind === argument.kind &&
      'target' in parameter &&
      'target' in argument &&
      parameter.target.bare === argument.target.bare
    );
  };
  return have.length === need.length && need.every((argument, index) => accepts(have[index], argument));
}

function resultsMatch(call: Candidate, offered: Type, required: Type): boolean {
  if (offered.bare === required.bare || (isCEnum(required) && !call.symbol && offered.bare === intType)) return true;
  return offered.kind === 'reference' && offered.target.canonical === required.bare;
}

/** The function of this name and type. Equal requests share one closure, which for a recursive type contains itself. */
export function satisfy(
  cx: CforallContext,
  name: string,
  type: FunctionType,
  at: Site,
  hasPack = false,
): core.Closure | undefined {
  const memo = cx.memo<core.Closure | undefined>();
  const key = `${name} ${type.canonical.id} ${cx.horizon} ${hasPack}`;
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
    resultsMatch(call, signature.result, type.result) && parametersMatch(name, call, signature, type, hasPack);
  try {
    cx.with('assertionDepth', cx.assertionDepth + 1, () => {
      const call = cheapest(exactCalls(cx, name, parameters, at, accepts, type.result));
      if (!call || call.rivals) return memo.set(key, undefined);
      closure.value = resultOf(cx, call, type);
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

function resultOf(cx: CforallContext, call: Candidate, { result }: FunctionType): core.Expression {
  if (result.kind === 'void') return realize(call);
  return result.kind === 'reference' ? convert(call, result) : ownedCopy(cx, convert(call, result));
}
