// The built-in operators. The reference declares thousands of overloads in its prelude; we make only those that could
// be the cheapest for the operands at hand.
import { intType, ptrdiffType } from '../../types/arithmetic.js';
import { cheapestOperandTypes, isModifyingOperator, isTestOperator } from '../../types/builtin-operators.js';
import { makeCost, zeroCost, type Cost } from '../../types/costs.js';
import {
  addQualifiers,
  decay,
  errorType,
  pointerTo,
  qualifiersOf,
  referenceTo,
  unqualified,
  voidType,
} from '../../types/intern.js';
import { isAtomic, isComplete, isConst, isInteger } from '../../types/predicates.js';
import { spellType } from '../../types/spelling.js';
import type { PointerType, Type } from '../../types/type.js';
import { dereference, nothing, store, subscript } from '../core/build.js';
import type * as core from '../core/index.js';
import type { Operands } from './calls.js';
import { siteOf, type Candidate } from './candidate.js';
import { failure } from './messages.js';
import { provided, type Overload } from './overload.js';

/** In the reference the pointer operators are polymorphic in what is pointed to. */
const pointerCost: Cost = makeCost({ poly: 1, vars: 1, specialization: -1 });
const isOperatorName = /^(\?[^`(]|[-+~!*^]+\?)/;

/** By the left operand's type, the right one's, and the rest of what decides the overloads. */
const known = new WeakMap<Type, WeakMap<Type, Map<string, Overload[]>>>();

export function builtinOverloads(name: string, operands: Operands): readonly Overload[] {
  if (operands.length === 0 || operands.length > 2 || !name.includes('?')) return [];
  const [lefts, rights = [undefined]] = operands;
  if (lefts.length === 1 && rights.length === 1) return rememberedOverloads(name, lefts[0], rights[0]);
  const all = lefts.flatMap((left) => rights.flatMap((right) => rememberedOverloads(name, left, right)));
  return [...new Map(all.map((overload) => [overload.type.canonical, overload])).values()];
}

function rememberedOverloads(name: string, left: Candidate, right: Candidate | undefined): Overload[] {
  if (!isOperatorName.test(name)) return [];
  if (left.specialize ?? right?.specialize) return overloadsFor(name, left, right);
  let byRight = known.get(left.type);
  if (!byRight) known.set(left.type, (byRight = new WeakMap()));
  let byName = byRight.get(right?.type ?? errorType);
  if (!byName) byRight.set(right?.type ?? errorType, (byName = new Map()));
  const key = left.isLvalue ? name : `rvalue ${name}`;
  let overloads = byName.get(key);
  if (!overloads) byName.set(key, (overloads = overloadsFor(name, left, right)));
  return overloads;
}

function overloadsFor(name: string, left: Candidate, right: Candidate | undefined): Overload[] {
  if (name === '?{}' || name === '^?{}' || name === '?=?') {
    const isEmptyPack = right?.type.kind === 'tuple' && right.type.elements.length === 0;
    return lifetimeOverloads(name, left, isEmptyPack ? undefined : right);
  }
  if ((right !== undefined) !== /^\?.+\?$|^\?\[/.test(name)) return [];
  const [a, b] = [decay(left.type), right && decay(right.type)];
  if (a.kind === 'pointer' || b?.kind === 'pointer') return pointerOverloads(name, left, right);
  if (a.kind === 'vector') return name === '?[?]' ? [] : [operator(name, a, [a, ...(b ? [b] : [])], zeroCost)];
  const modifies = isModifyingOperator(name);
  if (modifies && (!left.isLvalue || isAtomic(left.type))) return [];
  // An operand whose type is still open takes the other's.
  const types = right && b ? [left.specialize ? b : a, right.specialize ? a : b] : [a];
  return cheapestOperandTypes(name, types).types.map((type) => {
    const parameters = types.map((_, index) => (index === 0 && modifies ? referenceTo(left.type) : type));
    return operator(name, isTestOperator(name) ? intType : type, parameters, zeroCost);
  });
}

function operator(name: string, type: Type, parameters: readonly Type[], cost: Cost): Overload {
  const symbol = name.replaceAll('?', '');
  const expand: Overload['expand'] = ([left, right], at) => {
    if (parameters[0].kind === 'reference') requireMutable(left);
    if (!right)
      return {
        kind: 'Unary',
        operator: symbol as core.Unary['operator'],
        isPostfix: name[0] === '?',
        operand: left,
        type,
        at,
      };
    if (parameters[0].kind !== 'reference') return { kind: 'Binary', operator: symbol, left, right, type, at };
    return { kind: 'Assign', operator: symbol, left, right, isInitialization: false, type, at };
  };
  return provided(type, parameters, expand, cost, true);
}

export function requireMutable({ type, at }: core.Expression): void {
  if (isConst(type))
    throw failure(siteOf(at), 'assignment-to-const', `an object of type ${spellType(type)} cannot be changed`);
}

function lifetimeOverloads(name: string, { type, isLvalue }: Candidate, right: Candidate | undefined): Overload[] {
  if (!isLvalue || !['arithmetic', 'pointer', 'enum', 'zero', 'one', 'vector', 'va_list'].includes(type.kind))
    return [];
  const [self, value] = [referenceTo(type), unqualified(type)];
  const cost = type.kind === 'pointer' ? pointerCost : zeroCost;
  if (!right) return name === '?=?' ? [] : [provided(voidType, [self], (_, at) => nothing(at), cost, true)];
  if (name === '?{}')
    return [provided(voidType, [self, value], ([object, source]) => store(object, source), cost, true)];
  // Unlike an initializer or an argument, an assignment to `void *` may not drop a qualifier.
  const source = decay(right.type);
  const dropsQualifier =
    type.kind === 'pointer' &&
    source.kind === 'pointer' &&
    (qualifiersOf(source.target) & ~qualifiersOf(type.target)) !== 0;
  return name === '^?{}' || dropsQualifier || isAtomic(type) ? [] : [operator(name, value, [self, value], cost)];
}

function pointerOverloads(name: string, left: Candidate, right: Candidate | undefined): Overload[] {
  const [a, b] = [decay(left.type), right && decay(right.type)];
  const pointer = ((left.specialize && b?.kind === 'pointer') || a.kind !== 'pointer' ? b : a) as PointerType;
  const { target } = pointer;
  // An array of references can be declared, but no operator reaches its elements.
  if (target.kind === 'reference') return [];
  if (name === '*?')
    return [provided(referenceTo(target), [pointer], ([operand]) => dereference(operand, target), pointerCost, true)];
  if (name === '!?') return [operator(name, intType, [pointer], pointerCost)];
  const other = b?.kind === 'pointer' && !right?.specialize ? b : pointer;
  const common = pointerTo(addQualifiers(target, qualifiersOf(other.target)));
  if (isTestOperator(name)) {
    return other.target.bare === target.bare || target.kind === 'array'
      ? [operator(name, intType, [common, common], pointerCost)]
      : [];
  }
  if (!isComplete(target) && target.kind !== 'array') return [];
  if (a.kind === 'pointer' && b?.kind === 'pointer')
    return name === '?-?' ? [operator(name, ptrdiffType, [common, common], pointerCost)] : [];
  const offset = a.kind === 'pointer' ? right : left;
  if (offset && !isInteger(offset.type) && !offset.specialize) return [];
  const parameters = a.kind === 'pointer' ? [pointer, ptrdiffType] : [ptrdiffType, pointer];
  if (name === '?[?]') {
    const expand: Overload['expand'] = ([x, y]) => (a.kind === 'pointer' ? subscript(x, y) : subscript(y, x));
    return [provided(referenceTo(target), parameters, expand, pointerCost, true)];
  }
  if (name === '?+?' || (name === '?-?' && a.kind === 'pointer'))
    return [operator(name, pointer, parameters, pointerCost)];
  if (left.type.kind !== 'pointer' || !left.isLvalue || !/\+\+|--|[-+]=/.test(name)) return [];
  return [operator(name, pointer, [referenceTo(left.type), ...(right ? [ptrdiffType] : [])], pointerCost)];
}
