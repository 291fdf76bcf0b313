// Resolves a call, or an operator, against everything that bears its name.
import { compareCosts, zeroCost } from '../../types/costs.js';
import type { Entity } from '../../types/entities.js';
import { calledType } from '../../types/predicates.js';
import { spellType } from '../../types/spelling.js';
import type { Identifier } from '../../syntax/nodes.js';
import type * as core from '../core/index.js';
import { apply, type Application, type Reason } from './application.js';
import { combinations } from './arguments.js';
import { Candidate, cheapest, realize, resultKey, type Site } from './candidate.js';
import type { CforallContext } from './context.js';
import { enumOverloads } from './enums.js';
import { generatedOverloads } from './generated.js';
import { isLifetimeName, lookUp, lookUpFor, withoutReferences } from './lookup.js';
import { ambiguity, failure, noteOn, spellTypes } from './messages.js';
import { entityCandidate } from './names.js';
import { builtinOverloads } from './operators.js';
import type { Overload } from './overload.js';
import { converted, pickVoid } from './select.js';
import { isSystemCode } from '../declarations/origin.js';

/** The interpretations of each argument. */
export type Operands = readonly (readonly Candidate[])[];

export interface Outcome {
  readonly candidates: Candidate[];
  readonly rejected: [Overload, Reason][];
}

/** The overload that calling a value gives, if it is a function or points to one. */
export function overloadOf(callee: Candidate): Overload | undefined {
  const type = calledType(callee.type);
  const { symbol } = callee;
  const isDeleted = symbol?.definition?.kind === 'InitDeclarator' && symbol.definition.form === 'void';
  const deleted = isDeleted ? `the best match, ${spellType(symbol.type, symbol.name)}, is deleted` : undefined;
  return type && { type, cost: callee.cost, symbol, callee: () => realize(callee), deleted };
}

/** `node` is the name as the source spells it, if it does. */
export function overloadsNamed(
  cx: CforallContext,
  name: string,
  operands: Operands,
  at: Site,
  node?: Identifier,
): Overload[] {
  const overloads = [...builtinOverloads(name, operands), ...enumOverloads(cx, name, operands)];
  let entities: Entity[] = lookUp(cx, name);
  if (isLifetimeName(name)) {
    for (const object of new Set(operands[0]?.map(({ type }) => type.bare))) {
      entities = [...entities, ...lookUpFor(cx, name, object).filter((entity) => !entities.includes(entity))];
      overloads.push(...generatedOverloads(cx, name, object, operands));
    }
  }
  // The prelude's generic operators never beat a built-in one, and plain C code should not pay for trying them.
  const isPlain =
    overloads.length > 0 &&
    operands.every((list) => list.length === 1) &&
    overloads.every(({ isBuiltin }) => isBuiltin);
  for (const entity of entities) {
    if (isPlain && entity.type.kind === 'function' && entity.type.forall && entity.declarations.some(isSystemCode))
      continue;
    const overload = calledType(withoutReferences(entity.type)) && overloadOf(entityCandidate(cx, entity, at, node));
    if (!overload) continue;
    // A declared function hides a provided one of the same type, as an inner declaration hides an outer one.
    const hidden = overloads.findIndex(({ expand, type }) => expand && type.canonical === overload.type.canonical);
    overloads.splice(hidden < 0 ? overloads.length : hidden, 1, overload);
  }
  return overloads;
}

/** The cheapest call for each result type, ambiguous ones included. `accepts` filters calls before they compete. */
export function applyAll(
  cx: CforallContext,
  overloads: readonly Overload[],
  operands: Operands,
  at: Site,
  accepts?: (call: Candidate, overload: Overload) => boolean,
): Outcome {
  const outcome: Outcome = { candidates: [], rejected: [] };
  if (overloads.length === 1 && !accepts && operands.every((list) => list.length === 1)) {
    // Nearly all of plain C comes this way.
    const application = apply(
      cx,
      overloads[0],
      operands.map((list) => list[0]),
      at,
    );
    const call = typeof application === 'function' ? application : application.finish();
    return call instanceof Candidate
      ? { candidates: [call], rejected: [] }
      : { candidates: [], rejected: [[overloads[0], call]] };
  }
  const applications: Application[] = [];
  for (const overload of overloads) {
    const choices = combinations(narrow(overload, operands, at));
    if (!choices)
      throw failure(at, 'too-ambiguous', 'the arguments have too many interpretations; casts can choose some');
    let reason: Reason | undefined;
    for (const args of choices) {
      const application = apply(cx, overload, args, at);
      if (typeof application === 'function') reason ??= application;
      else applications.push(application);
    }
    if (reason) outcome.rejected.push([overload, reason]);
  }
  if (applications.length > 1) applications.sort((a, b) => compareCosts(a.cost, b.cost));
  const byResult = new Map<number, Candidate[]>();
  let builtinCost;
  for (const { overload, cost, result, finish } of applications) {
    if (overload.isBuiltin && builtinCost && compareCosts(cost, builtinCost) > 0) continue;
    const leader =
      result &&
      byResult.get(resultKey({ type: withoutReferences(result), depth: Number(result.kind === 'reference') }))?.[0];
    if (leader && compareCosts(cost, leader.cost) > 0) continue;
    const call = finish();
    // One that only lacks an assertion came closest, so it is named first.
    if (!(call instanceof Candidate)) outcome.rejected.unshift([overload, call]);
    else if (call.specialize) outcome.candidates.push(call);
    else if (!accepts || accepts(call, overload)) {
      if (overload.isBuiltin) builtinCost = cost;
      byResult.set(resultKey(call), [...(byResult.get(resultKey(call)) ?? []), call]);
    }
  }
  for (const calls of byResult.values()) outcome.candidates.push(cheapest(calls) ?? calls[0]);
  return outcome;
}

/** Where arguments and parameters pair off, each argument's best interpretation can be chosen on its own. */
function narrow({ type }: Overload, operands: Operands, at: Site): Operands {
  if (operands.every((list) => list.length === 1)) return operands;
  const regroups =
    type.parameters.some(({ kind }) => kind === 'tuple') ||
    operands.some((list) => list.some((operand) => operand.type.kind === 'tuple'));
  if (regroups) return operands;
  let isAfterPack = false;
  return operands.map((list, index) => {
    const parameter = type.parameters[index];
    isAfterPack ||=
      parameter?.isPolymorphic === true && parameter.kind === 'variable' && parameter.parameter.sort === 'pack';
    if (list.length === 1 || isAfterPack || (parameter?.isPolymorphic && type.forall)) return list;
    const priced = list
      .map((operand) => ({ operand, price: parameter ? converted(operand, parameter, at) : operand }))
      .filter(({ price }) => price);
    if (priced.length === 0) return [list[0]];
    const least = priced.map(({ price }) => price?.cost ?? zeroCost).reduce((a, b) => (compareCosts(b, a) < 0 ? b : a));
    return priced.filter(({ price }) => price && compareCosts(price.cost, least) === 0).map(({ operand }) => operand);
  });
}

/** Drops the ambiguous result types, and throws if nothing is left. */
export function decide({ candidates, rejected }: Outcome, name: string, operands: Operands, at: Site): Candidate[] {
  const clear = candidates.filter(({ rivals }) => !rivals);
  if (clear.length > 0) return clear;
  if (candidates.length > 0) throw ambiguity(candidates[0], at);
  const declared = rejected.filter(([overload]) => overload.symbol ?? !overload.isBuiltin);
  const notes = (declared.length > 0 ? declared : rejected).map(([{ symbol, type }, reason]) =>
    noteOn(symbol, `${spellType(type, symbol?.name ?? name)} does not fit: ${reason()}`),
  );
  throw failure(at, 'no-match', `no '${name}' takes (${operands.map(spellTypes).join(', ')})`, notes);
}

export function resolveCall(
  cx: CforallContext,
  name: string,
  operands: Operands,
  at: Site,
  node?: Identifier,
): Candidate[] {
  return decide(applyAll(cx, overloadsNamed(cx, name, operands, at, node), operands, at), name, operands, at);
}

/** A call that the source only implies, and whose result is not used. */
export function callForEffect(cx: CforallContext, name: string, operands: Operands, at: Site): core.Expression {
  return realize(pickVoid(resolveCall(cx, name, operands, at), at));
}
