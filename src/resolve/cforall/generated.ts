// The functions that every structure, union and tuple gets. They are spelled out where they are called.
import { makeCost, zeroCost, type Cost } from '../../types/costs.js';
import type { Entity } from '../../types/entities.js';
import { decay, referenceTo, voidType } from '../../types/intern.js';
import { isConst } from '../../types/predicates.js';
import { spellType } from '../../types/spelling.js';
import { memberType } from '../../types/substitute.js';
import type { Type } from '../../types/type.js';
import {
  addressOf,
  after,
  elementOf,
  hold,
  memberOf,
  nothing,
  onItsOwn,
  referent,
  steps,
  store,
} from '../core/build.js';
import type * as core from '../core/index.js';
import type { Operands } from './calls.js';
import { siteOf } from './candidate.js';
import type { CforallContext } from './context.js';
import { applyLifetime, asSeenFrom, copyArgument, isManaged, needsCall } from './lifetimes.js';
import { lookUpFor, withoutReferences, type LifetimeName } from './lookup.js';
import { failure } from './messages.js';
import { requireMutable } from './operators.js';
import { provided, type Overload } from './overload.js';

interface Part {
  readonly type: Type;
  /** Before the record's type arguments went in. */
  readonly declared: Type;
  of(object: core.Expression): core.Expression;
}

/** In the reference, the functions of a tuple are polymorphic. */
const tupleCost = makeCost({ poly: 2, vars: 1 });

function partsOfObject(type: Type): Part[] {
  if (type.kind === 'tuple')
    return type.elements.map((element, index) => ({
      type: element,
      declared: element,
      of: (object) => elementOf(object, index),
    }));
  if (type.kind !== 'record') return [];
  const members = (type.record.members ?? []).filter((member) => member.name !== '' || member.bitWidth === undefined);
  return members.map((member) => ({
    type: memberType(type, member),
    declared: member.type,
    of: (object) => memberOf(object, member),
  }));
}

/** A `T &` stands for a `T` in a function's name, so such a source replaces the generated copy. A `const T &` does not. */
function replacesCopy({ type }: Entity): boolean {
  if (type.kind !== 'function' || type.parameters.length !== 2) return false;
  return withoutReferences(type.parameters[0]).bare === withoutReferences(type.parameters[1]).canonical;
}

/** The functions of a generic record are polymorphic, and lose to a declared one only by their cost. */
function costOf(type: Type, mentions: number): Cost {
  if (type.kind === 'tuple') return tupleCost;
  const vars = type.kind === 'record' ? type.typeArguments.length : 0;
  return vars > 0 ? makeCost({ poly: mentions, vars }) : zeroCost;
}

export function generatedOverloads(cx: CforallContext, name: LifetimeName, type: Type, operands: Operands): Overload[] {
  if (type.kind !== 'tuple' && !(type.kind === 'record' && type.record.members)) return [];
  const declared = type.kind === 'record' && type.typeArguments.length > 0 ? [] : lookUpFor(cx, name, type);
  const self = referenceTo(type);
  const memberwise: Overload['expand'] = ([object, source], at) =>
    eachPart(cx, name, type, object, source) ?? nothing(at);
  if (name === '^?{}') return declared.length > 0 ? [] : [provided(voidType, [self], memberwise, costOf(type, 1))];
  const copy =
    name === '?=?'
      ? {
          ...provided(type, [self, type], ([object, source]) => assign(cx, type, object, source), costOf(type, 2)),
          takesCopies: true,
        }
      : provided(voidType, [self, type], memberwise, costOf(type, 2));
  const copies = declared.some(replacesCopy) ? [] : [copy];
  if (name === '?=?') return copies;

  const parts = partsOfObject(type).slice(0, type.kind === 'record' && type.record.isUnion ? 1 : undefined);
  const hasTuples =
    operands.some((list, index) => index > 0 && list.some((operand) => operand.type.kind === 'tuple')) ||
    parts.some((part) => part.type.kind === 'tuple');
  const counts = hasTuples ? parts.map((_, index) => index + 1).concat(0) : [operands.length - 1];
  const fieldConstructors = counts
    .filter(
      (count) => count <= parts.length && !(type.kind === 'tuple' && count > 0 && (hasTuples || count < parts.length)),
    )
    .map((count): Overload => {
      const parameters = [self, ...parts.slice(0, count).map((part) => decay(part.type))];
      const overload = provided(
        voidType,
        parameters,
        ([object, ...values], at) => constructFields(cx, type, object, values) ?? nothing(at),
        costOf(type, 1 + parts.slice(0, count).filter((part) => part.declared.isPolymorphic).length),
      );
      const deleted = `the best match is a generated constructor of ${spellType(type)}, which the declared ones hide`;
      return declared.length > 0 ? { ...overload, deleted } : { ...overload, takesCopies: true };
    });
  return [...copies, ...fieldConstructors];
}

function isPlain(cx: CforallContext, name: LifetimeName, type: Type): boolean {
  if (type.kind === 'record' && type.record.isUnion) return true;
  return partsOfObject(type).every(
    (part) =>
      !(name === '?=?' && part.type.kind === 'reference') &&
      !asSeenFrom(cx, type, part.declared, () => needsCall(cx, name, part.type)),
  );
}

function eachPart(
  cx: CforallContext,
  name: LifetimeName,
  type: Type,
  object: core.Expression,
  source?: core.Expression,
): core.Expression | undefined {
  if (isPlain(cx, name, type)) return source && store(object, source);
  const setup: core.Expression[] = [];
  const [to, from] = [hold(object, setup), source && hold(source, setup)];
  const parts = name === '^?{}' ? partsOfObject(type).reverse() : partsOfObject(type);
  // Assignment writes through a reference member, where construction copies the binding.
  const select = (part: Part, whole: core.Expression): core.Expression =>
    name === '?=?' ? referent(part.of(whole)) : part.of(whole);
  const work = steps(
    parts.map((part) => {
      const call = asSeenFrom(cx, type, part.declared, () =>
        applyLifetime(cx, name, select(part, to), from && select(part, from)),
      );
      return call && name === '?=?' ? onItsOwn(call) : call;
    }),
  );
  return work && steps([...setup, work]);
}

function assign(cx: CforallContext, type: Type, object: core.Expression, source: core.Expression): core.Expression {
  requireMutable(object);
  const obstacle = partsOfObject(type).find(
    ({ type }) => isConst(type) || (type.kind === 'array' && type.length === undefined),
  );
  if (obstacle) {
    throw failure(
      siteOf(object.at),
      'no-assignment',
      `${spellType(type)} has no assignment, since it has a member of type ${spellType(obstacle.type)}`,
    );
  }
  if (isPlain(cx, '?=?', type) && !isManaged(cx, type))
    return { kind: 'Assign', operator: '=', left: object, right: source, isInitialization: false, type, at: object.at };
  const setup: core.Expression[] = [];
  const to = hold(object, setup);
  return after([...setup, eachPart(cx, '?=?', type, to, source) ?? nothing(to.at)], copyArgument(cx, to));
}

/** The members after the given values are default-constructed. */
function constructFields(
  cx: CforallContext,
  type: Type,
  object: core.Expression,
  values: readonly core.Expression[],
): core.Expression | undefined {
  if (values.length === 0) return eachPart(cx, '?{}', type, object);
  const setup: core.Expression[] = [];
  const to = hold(object, setup);
  const parts = partsOfObject(type).slice(0, type.kind === 'record' && type.record.isUnion ? 1 : undefined);
  const work = parts.map((part, index) => {
    const value = values.at(index);
    if (part.type.kind === 'reference') return value && store(part.of(to), addressOf(value));
    const source =
      value && part.type.kind === 'array'
        ? { kind: 'Cast' as const, operand: value, type: decay(value.type), at: value.at }
        : value;
    return asSeenFrom(cx, type, part.declared, () => applyLifetime(cx, '?{}', part.of(to), source));
  });
  return steps([...setup, ...work]);
}
