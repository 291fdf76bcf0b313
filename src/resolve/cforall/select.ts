// The contexts that pick one interpretation of a whole expression.
import { addCosts, compareCosts } from '../../types/costs.js';
import { intType } from '../../types/arithmetic.js';
import { decay, zeroType } from '../../types/intern.js';
import { isArithmetic } from '../../types/predicates.js';
import { spellType } from '../../types/spelling.js';
import type { Type } from '../../types/type.js';
import { after, constant, referent } from '../core/build.js';
import { difference, fit, widened } from './application.js';
import { arrange, Spreader } from './arguments.js';
import { resolveCall } from './calls.js';
import { Candidate, candidateOf, cheapest, type Site } from './candidate.js';
import type { CforallContext } from './context.js';
import { conversionCost, convert, safeCost } from './conversions.js';
import { ambiguity, failure, FollowUpError, noteOn, spellTypes } from './messages.js';

export function pickAny(candidates: readonly Candidate[], at: Site): Candidate {
  const winner = cheapest(
    candidates.some(({ specialize }) => !specialize) ? candidates.filter(({ specialize }) => !specialize) : candidates,
  );
  if (!winner) throw failure(at, 'no-match', 'this has no valid interpretation');
  if (winner.rivals) throw ambiguity(winner, at);
  return winner;
}

/** A statement is a cast to `void`, so an overload without a result wins. */
export function pickVoid(candidates: readonly Candidate[], at: Site): Candidate {
  if (candidates.length === 1) return candidates[0];
  return pickAny(
    candidates.map((each) => (each.type.kind === 'void' ? each : each.wrap(undefined, addCosts(each.cost, safeCost)))),
    at,
  );
}

/** The candidate after its implicit conversion to `target`, if it has one. A reference gives the object it binds to. */
export function converted(given: Candidate, target: Type, at: Site): Candidate | undefined {
  const spreader = target.kind === 'tuple' && given.type.kind === 'tuple' ? new Spreader() : undefined;
  const arranged = spreader ? arrange([target], [given], spreader, at.first) : [given];
  const source = arranged?.length === 1 ? fit(arranged[0], target) : undefined;
  const cost = source && conversionCost(source, target);
  if (!source || !cost) return undefined;
  const result = new Candidate(target, false, addCosts(spreader ? given.cost : source.cost, cost), () => {
    const setup = spreader?.prepare() ?? [];
    const value = convert(source, target);
    return after(setup, target.kind === 'reference' ? referent({ ...value, type: target }) : value);
  });
  result.ownCost = cost;
  result.symbol = source.symbol;
  result.isDeleted = source.isDeleted;
  return result;
}

export function pickFor(candidates: readonly Candidate[], target: Type, at: Site): Candidate {
  if (target.kind === 'error') throw new FollowUpError(at);
  const fitting = candidates.flatMap((candidate) => converted(candidate, target, at) ?? []);
  if (fitting.length > 0) return pickAny(fitting, at);
  const notes = candidates.flatMap(({ symbol, explain }) => {
    const why = explain?.(target);
    return why && symbol ? noteOn(symbol, `${spellType(symbol.type, symbol.name)} does not fit: ${why}`) : [];
  });
  if (notes.length > 0) throw failure(at, 'no-match', `this call cannot give ${spellType(target)}`, notes);
  const hint =
    target.kind === 'pointer' && candidates.some(({ type }) => decay(type).kind === 'pointer') ? ' without a cast' : '';
  throw failure(at, 'no-conversion', `${spellTypes(candidates)} does not convert to ${spellType(target)}${hint}`);
}

/** C's initialization takes the cheapest interpretation that converts at all, and only then the cheapest conversion. */
export function pickInitial(given: readonly Candidate[], target: Type, at: Site): Candidate {
  const candidates = given.map((candidate) => widened(candidate, target));
  if (candidates.length === 1) return pickFor(candidates, target, at);
  const fitting = candidates.flatMap((candidate) => converted(candidate, target, at) ?? []);
  if (fitting.length === 0) return pickFor(candidates, target, at);
  const costs = fitting.map(({ cost, ownCost }) => difference(cost, ownCost));
  const least = costs.reduce((a, b) => (compareCosts(b, a) < 0 ? b : a));
  return pickAny(
    fitting.filter((_, index) => compareCosts(costs[index], least) === 0),
    at,
  );
}

/** A condition is a comparison with 0, which for numbers and pointers is C's. */
export function pickCondition(cx: CforallContext, candidates: readonly Candidate[], at: Site): Candidate {
  const [only] = candidates;
  if (candidates.length === 1 && (isArithmetic(only.type) || decay(only.type).kind === 'pointer')) return only;
  const zero = candidateOf(constant(0, at.first, zeroType));
  return pickFor(resolveCall(cx, '?!=?', [candidates, [zero]], at), intType, at);
}
