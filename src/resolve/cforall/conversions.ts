// Implicit conversions: what each costs, and the core tree that makes it.
import { closest } from '../../syntax/traverse.js';
import { arithmeticCost, addCosts, makeCost, unsafeCost, zeroCost, type Cost } from '../../types/costs.js';
import { Entity, type Enumeration } from '../../types/entities.js';
import { decay, pointerTo, qualifiersOf, unqualified } from '../../types/intern.js';
import { isAtomic, isCEnum, isConst } from '../../types/predicates.js';
import type { ArrayType, FunctionType, ReferenceType, Type } from '../../types/type.js';
import { intType } from '../../types/arithmetic.js';
import {
  addressOf,
  binary,
  cast,
  constant,
  dereference,
  elementOf,
  isLvalue,
  named,
  temporary,
} from '../core/build.js';
import type * as core from '../core/index.js';
import { annotate, realize, type Candidate } from './candidate.js';
import { withoutReferences } from './lookup.js';
import { flattenTypes } from './unify.js';

export const safeCost: Cost = makeCost({ safe: 1 });
const referenceCost = makeCost({ reference: 1 });
/** Further than any arithmetic type is from `0`. */
const nullPointerCost = makeCost({ safe: 27 });

const hasQualifiers = (type: Type, wanted: Type): boolean => (qualifiersOf(wanted) & ~qualifiersOf(type)) === 0;

/** None if there is no implicit conversion. A candidate whose type is still open must be specialized first. */
export function conversionCost(from: Candidate, to: Type): Cost | undefined {
  if (to.kind === 'reference') return bindingCost(from, to);
  if (to.kind === 'tuple' && from.elements) return elementsCost(from.elements, to.elements, conversionCost);
  const cost = valueCost(decay(from.type), to);
  return cost && from.depth > 0 ? addCosts(cost, referenceCost) : cost;
}

export function elementsCost(
  from: readonly Candidate[],
  to: readonly Type[],
  costOf: (from: Candidate, to: Type) => Cost | undefined,
): Cost | undefined {
  let sum: Cost | undefined = from.length === to.length ? zeroCost : undefined;
  for (let index = 0; sum && index < to.length; index++) {
    const cost = costOf(from[index], to[index]);
    sum = cost && addCosts(sum, cost);
  }
  return sum;
}

export function valueCost(from: Type, to: Type): Cost | undefined {
  if (from.bare === to.bare) return from.kind === 'void' ? undefined : zeroCost;
  if (to.kind === 'arithmetic') return arithmeticCost(from, to);
  if (to.kind === 'pointer') {
    if (from.kind === 'zero') return nullPointerCost;
    return from.kind === 'pointer' ? pointerCost(from.target, to.target) : undefined;
  }
  if (to.kind !== 'enum') return undefined;
  if (from.kind === 'enum')
    return inheritedOffset(from.enumeration, to.enumeration) === undefined ? undefined : safeCost;
  return isCEnum(to) && arithmeticCost(from, intType) ? safeCost : undefined;
}

function pointerCost(from: Type, to: Type): Cost | undefined {
  if (from.bare === to.bare || areSameArrays(from, to) || takesRegrouped(from, to)) {
    if (qualifiersOf(from) === qualifiersOf(to)) return zeroCost;
    return hasQualifiers(to, from) ? safeCost : to.kind === 'void' ? unsafeCost : undefined;
  }
  // The reference counts losing the type as unsafe, so a polymorphic `T *` parameter beats a `void *` one.
  return to.kind === 'void' && !(from.kind === 'function' && from.forall) ? unsafeCost : undefined;
}

/** Whether the second function type is the first with some parameters in a tuple, as a pack has them. */
function takesRegrouped(a: Type, b: Type): b is FunctionType {
  if (a.kind !== 'function' || b.kind !== 'function' || a.forall || a.bare === b.bare) return false;
  const flat = flattenTypes(b.parameters);
  return (
    a.result.bare === b.result.bare &&
    a.parameters.length === flat.length &&
    a.parameters.every(({ bare }, index) => bare === flat[index].bare)
  );
}

function regrouped(callee: core.Expression, type: FunctionType): core.Expression {
  const { at } = callee;
  const parameters = type.parameters.map((each) => new Entity('parameter', '', each));
  const leaves = (value: core.Expression): core.Expression[] =>
    value.type.kind === 'tuple' ? value.type.elements.flatMap((_, index) => leaves(elementOf(value, index))) : [value];
  const passed = parameters.flatMap((parameter) => leaves(named(parameter, at)));
  const value: core.Call = { kind: 'Call', callee, arguments: passed, instance: undefined, type: type.result, at };
  return { kind: 'Closure', parameters, value, forwards: undefined, type, at };
}

/** An unknown length, or one in a parameter's type, matches any other. Two variable ones must be one `const` variable. */
function areSameLengths(a: ArrayType['length'], b: ArrayType['length']): boolean {
  const isFree = (length: ArrayType['length']): boolean =>
    length === undefined ||
    (typeof length === 'object' &&
      length.kind !== 'variable' &&
      length.parent?.kind === 'ArrayDeclarator' &&
      !!closest(length, 'ParameterDeclaration'));
  if (a === b || isFree(a) || isFree(b)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a.kind !== 'Identifier' || b.kind !== 'Identifier')
    return false;
  return a.symbol === b.symbol && isConst(a.type);
}

function areSameArrays(a: Type, b: Type): boolean {
  if (a.kind !== 'array' || b.kind !== 'array') return false;
  if (a.element.canonical !== b.element.canonical && !areSameArrays(a.element, b.element)) return false;
  return areSameLengths(a.length, b.length);
}

/** Where the enumerators of `part` start in `whole`, if it inherits them. */
export function inheritedOffset(part: Enumeration, whole: Enumeration): number | undefined {
  if (part === whole) return 0;
  for (const { enumeration, offset } of whole.inherited) {
    const inner = inheritedOffset(part, enumeration);
    if (inner !== undefined) return offset + inner;
  }
  return undefined;
}

function bindsDirectly(from: Type, object: Type): boolean {
  if (from.kind === 'array' && object.kind === 'array')
    return bindsDirectly(from.element, object.element) && areSameLengths(from.length, object.length);
  return from.bare === object.bare;
}

function bindingCost(from: Candidate, to: ReferenceType): Cost | undefined {
  const object = withoutReferences(to);
  if (!bindsDirectly(from.type, object)) {
    const decays = from.type.kind === 'array' && object.kind === 'pointer';
    const cost = isConst(object) || decays ? valueCost(decay(from.type), object) : undefined;
    return cost && addCosts(cost, isConst(object) ? referenceCost : unsafeCost);
  }
  if (isAtomic(from.type) && !isAtomic(object)) return undefined;
  if (!from.isLvalue) return isConst(object) ? referenceCost : unsafeCost;
  if (qualifiersOf(from.type) !== qualifiersOf(object)) {
    // The reference lets a variable lose its qualifiers, but not what a reference or a pointer leads to.
    return hasQualifiers(object, from.type) ? safeCost : from.depth > 0 ? undefined : unsafeCost;
  }
  return from.depth > 0 ? zeroCost : referenceCost;
}

/** The value as `to`, without any copy constructor. For a reference, the pointer that binds it. */
export function convert(from: Candidate, to: Type): core.Expression {
  if (from.node) from.node.convertedTo = withoutReferences(to);
  if (to.kind === 'reference') return bind(from, to);
  if (to.kind !== 'tuple' || !from.elements) return convertValue(realize(from), to);
  annotate(from);
  const elements = from.elements.map((element, index) => convert(element, to.elements[index]));
  return { kind: 'Tuple', elements, type: to, at: elements[0]?.at ?? from.build().at };
}

export function convertValue(value: core.Expression, to: Type): core.Expression {
  const from = decay(value.type);
  if (from.bare === to.bare || (to.kind !== 'arithmetic' && to.kind !== 'pointer' && to.kind !== 'enum')) return value;
  if (from.kind === 'pointer' && to.kind === 'pointer' && takesRegrouped(from.target, to.target))
    return regrouped(value, to.target);
  // The reference writes no cast for a free conversion, so gcc computes with the enumeration's own type.
  if (isCEnum(from) && to.bare === intType) return value;
  const offset = from.kind === 'enum' && to.kind === 'enum' ? inheritedOffset(from.enumeration, to.enumeration) : 0;
  return cast(offset ? binary('+', value, constant(offset, value.at)) : value, unqualified(to));
}

/** The object that a reference to `object` would stand for: the candidate's own, or a temporary. */
export function boundObject(from: Candidate, object: Type): core.Expression {
  const value = realize(from);
  if (!bindsDirectly(from.type, object)) return temporary(convertValue(value, object), unqualified(object));
  if (value.kind === 'Cast' && value.type.bare === value.operand.type.bare && isLvalue(value.operand))
    return value.operand;
  // In the reference a cast pointer is still the object that holds it, and intrusive collections rely on that.
  if (
    value.kind === 'Cast' &&
    value.type.kind === 'pointer' &&
    value.operand.type.kind === 'pointer' &&
    isLvalue(value.operand)
  )
    return dereference(cast(addressOf(value.operand), pointerTo(object)), object);
  return isLvalue(value) || value.type.kind === 'array' ? value : temporary(value, unqualified(object));
}

function bind(from: Candidate, to: ReferenceType): core.Expression {
  if (to.target.kind !== 'reference') {
    const object = boundObject(from, to.target);
    const isBitField = object.kind === 'Member' && object.member.bitWidth !== undefined;
    return addressOf(isBitField ? temporary(object, unqualified(object.type)) : object);
  }
  const inner = bind(from, to.target);
  return addressOf(isLvalue(inner) ? inner : temporary(inner));
}
