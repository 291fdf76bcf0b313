import type { CastExpression, ConditionalExpression } from '../../syntax/nodes.js';
import { intType, unsignedType } from '../../types/arithmetic.js';
import { cheapestOperandTypes } from '../../types/builtin-operators.js';
import { addCosts, arithmeticCost, unsafeCost, zeroCost, type Cost } from '../../types/costs.js';
import {
  addQualifiers,
  decay,
  pointerTo,
  qualifiersOf,
  referenceTo,
  unqualified,
  voidType,
} from '../../types/intern.js';
import { isCEnum, isInteger } from '../../types/predicates.js';
import { spellType } from '../../types/spelling.js';
import type { Type } from '../../types/type.js';
import { addressOf, after, cast, dereference, hold, isLvalue, referent, temporary } from '../core/build.js';
import type * as core from '../core/index.js';
import { resolveTypeName } from '../declarations/declarators.js';
import { fit, widened } from './application.js';
import { Spreader, tupleCandidate } from './arguments.js';
import { Candidate, candidateOf, realize, type Site } from './candidate.js';
import type { CforallContext } from './context.js';
import { convertValue, safeCost, valueCost } from './conversions.js';
import { interpret } from './expressions.js';
import { withoutReferences } from './lookup.js';
import { failure, FollowUpError, spellTypes } from './messages.js';
import { converted, pickAny, pickCondition, pickVoid } from './select.js';
import { virtualCast } from './virtual.js';

export function interpretCast(cx: CforallContext, node: CastExpression): Candidate[] {
  const target = unqualified(resolveTypeName(cx, node.typeName));
  const operands = interpret(cx, node.operand);
  if (target.kind === 'error') throw new FollowUpError(node);
  if (node.mode === 'virtual') return [virtualCast(cx, node, target, operands)];
  if (target.kind === 'void' && !node.mode) {
    const winner = pickVoid(operands, node.operand);
    return [new Candidate(voidType, false, winner.cost, () => cast(realize(winner), voidType))];
  }
  const casts = operands.flatMap((operand) => {
    const fitted =
      fit(widened(operand, target), target) ??
      (operand.type.kind === 'pointer' && !operand.type.isPolymorphic ? operand : undefined);
    if (node.mode === 'return') return fitted?.type.bare === withoutReferences(target).bare ? [fitted.wrap()] : [];
    return (fitted && castTo(fitted, target, node)) ?? [];
  });
  if (casts.length === 0)
    throw failure(node, 'no-cast', `${spellTypes(operands)} cannot be cast to ${spellType(target)}`);
  return [pickAny(casts, node)];
}

function castTo(from: Candidate, to: Type, at: Site): Candidate | undefined {
  if (to.kind === 'reference') return converted(from, to, at) ?? reinterpret(from, to.target);
  if (from.type.kind === 'tuple') return castTuple(from, to, at);
  const cost = castCost(decay(from.type), to);
  if (!cost) return undefined;
  const result = new Candidate(to, false, addCosts(from.cost, cost), () => {
    const value = convertValue(realize(from), to);
    return value.kind === 'Cast' || !['arithmetic', 'pointer', 'enum', 'vector'].includes(to.kind)
      ? value
      : cast(value, to);
  });
  result.symbol = from.symbol;
  return result;
}

function reinterpret(from: Candidate, object: Type): Candidate | undefined {
  if (!from.isLvalue) return undefined;
  const build = (): core.Expression => dereference(cast(addressOf(realize(from)), pointerTo(object)), object);
  return Object.assign(new Candidate(object, true, addCosts(from.cost, unsafeCost), build), { depth: 1 });
}

/** Converts element by element, and drops the elements that are left over. */
function castTuple(from: Candidate, to: Type, at: Site): Candidate | undefined {
  const spreader = new Spreader();
  const targets = to.kind === 'tuple' ? to.elements : [to];
  const parts = spreader.open(from);
  const elements = targets.map((target, index) => parts[index] && castTo(parts[index], target, at));
  if (!elements.every((element) => element !== undefined)) return undefined;
  const kept = to.kind === 'tuple' ? tupleCandidate(elements, at.first, targets) : elements[0];
  const dropped = parts.slice(targets.length);
  const cost = dropped.reduce(
    (sum) => addCosts(sum, safeCost),
    from.elements ? kept.cost : addCosts(kept.cost, from.cost),
  );
  return new Candidate(to, false, cost, () => {
    const setup = spreader.prepare();
    if (!from.elements || dropped.length === 0) return after(setup, realize(kept));
    const value = hold(realize(kept), setup);
    return after([...setup, ...dropped.map(realize)], value);
  });
}

function castCost(from: Type, to: Type): Cost | undefined {
  if (from.kind === 'pointer' && to.kind === 'pointer') {
    if ((from.target.kind === 'function') !== (to.target.kind === 'function')) return undefined;
    // A polymorphic function becomes a concrete one only by having its type variables bound.
    if (from.target.kind === 'function' && from.target.forall && from.bare !== to.bare) return undefined;
    // The reference finds no way from a pointer to an enumeration to a pointer to `int`.
    if (from.target.kind === 'enum' && to.target.bare === intType) return undefined;
    return from.bare === to.bare ? zeroCost : safeCost;
  }
  const implicit = valueCost(from, to);
  if (implicit) return implicit;
  if (from.kind === 'enum' && to.kind === 'arithmetic')
    return addCosts(arithmeticCost(intType, to) ?? zeroCost, safeCost);
  const isNumber = (type: Type): boolean => isInteger(type) || type.kind === 'enum';
  if (to.kind === 'enum') return isNumber(from) || from.kind === 'arithmetic' ? unsafeCost : undefined;
  if (to.kind === 'pointer') return isInteger(from) && from.kind !== 'one' ? unsafeCost : undefined;
  if (from.kind === 'vector' || to.kind === 'vector') return unsafeCost;
  return from.kind === 'pointer' && to.kind === 'arithmetic' && isInteger(to) ? unsafeCost : undefined;
}

export function interpretConditional(cx: CforallContext, node: ConditionalExpression): Candidate[] {
  const tested = interpret(cx, node.condition);
  const setup: core.Expression[] = [];
  const once = node.consequent ? undefined : evaluatedOnce(pickAny(tested, node.condition), setup);
  const condition = pickCondition(cx, once ? [once] : tested, node.condition);
  const [consequents, alternates] = [
    node.consequent ? interpret(cx, node.consequent) : once ? [once] : [],
    interpret(cx, node.alternate),
  ];
  const candidates: Candidate[] = [];
  for (const a of consequents) {
    for (const b of alternates) {
      const type = commonReference(a, b) ?? commonType(a, b);
      const [x, y] = type?.kind === 'void' ? [a, b] : [a, b].map((arm) => type && converted(arm, type, node));
      if (!type || !x || !y) continue;
      const build = (): core.Expression => {
        const arm = (chosen: Candidate): core.Expression =>
          type.kind === 'reference' ? addressOf(realize(chosen)) : realize(chosen);
        const value = {
          kind: 'Conditional',
          condition: realize(condition),
          consequent: arm(x),
          alternate: arm(y),
          type,
          at: node.first,
        } as const;
        return after(setup, referent(value));
      };
      candidates.push(new Candidate(type, false, addCosts(x.cost, y.cost), build));
    }
  }
  if (candidates.length > 0) return candidates;
  throw failure(
    node,
    'no-common-type',
    `the arms have no common type: ${spellTypes(consequents)} and ${spellTypes(alternates)}`,
  );
}

function evaluatedOnce(candidate: Candidate, setup: core.Expression[]): Candidate {
  const value = realize(candidate);
  return candidateOf(hold(isLvalue(value) ? temporary(value, decay(value.type)) : value, setup));
}

/** A reference and another object of its type meet as a reference. Two variables do not. */
function commonReference(first: Candidate, second: Candidate): Type | undefined {
  const isAddressable = ({ isLvalue, symbol }: Candidate): boolean => isLvalue && symbol?.bitWidth === undefined;
  if (first.depth + second.depth === 0 || !isAddressable(first) || !isAddressable(second)) return undefined;
  if (first.specialize ?? second.specialize) return referenceTo(first.specialize ? second.type : first.type);
  const isPlace = first.type.bare === second.type.bare && first.type.kind !== 'function' && first.type.kind !== 'array';
  return isPlace ? referenceTo(addQualifiers(first.type, qualifiersOf(second.type))) : undefined;
}

/** There is no promotion: the arms meet at the nearest type that both widen to. */
function commonType(first: Candidate, second: Candidate): Type | undefined {
  const [a, b] = [decay(first.type), decay(second.type)];
  if (first.specialize ?? second.specialize) return first.specialize && b.kind !== 'zero' ? b : a;
  if (a.bare === b.bare) return a.kind === 'one' ? intType : a;
  if (a.kind === 'pointer' && b.kind === 'pointer') {
    const target = b.target.kind === 'void' ? b.target : a.target;
    return pointerTo(addQualifiers(target, qualifiersOf(a.target) | qualifiersOf(b.target)));
  }
  if (a.kind === 'pointer' || b.kind === 'pointer') return a.kind === 'pointer' ? a : b;
  // Two references must refer to one type.
  if (first.depth > 0 && second.depth > 0) return undefined;
  const isLiteral = (type: Type): boolean => type.kind === 'zero' || type.kind === 'one';
  if (isLiteral(a) && isLiteral(b)) return intType;
  if (isLiteral(a) || (isLiteral(b) && !isCEnum(a))) return isLiteral(a) ? b : a;
  if ((a.kind === 'enum' && b.kind === 'enum') || a.kind === 'tuple')
    return (valueCost(b, a) ?? a.kind === 'tuple') ? a : b;
  return cheapestOperandTypes('?==?', [isCEnum(a) ? unsignedType : a, b]).types[0];
}
