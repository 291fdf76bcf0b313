// The constructor, destructor and assignment calls that the source implies.
import { sizeType } from '../../types/arithmetic.js';
import { unqualified, voidType, withQualifiers } from '../../types/intern.js';
import { memberType } from '../../types/substitute.js';
import type { ArrayType, Type } from '../../types/type.js';
import { after, binary, constant, hiddenVariable, hold, named, steps, store, subscript } from '../core/build.js';
import type * as core from '../core/index.js';
import { isSystemCode } from '../declarations/origin.js';
import { callForEffect, type Operands } from './calls.js';
import { candidateOf, siteOf, type Site } from './candidate.js';
import type { CforallContext } from './context.js';
import { lookUpFor, withoutReferences, type LifetimeName } from './lookup.js';

/** Whether the program declares such a function for the type or for one of its parts. If not, C's way is right. */
export function isCustomized(cx: CforallContext, name: LifetimeName, type: Type): boolean {
  if (type.kind === 'array') return isCustomized(cx, name, type.element);
  if (type.kind === 'tuple') return type.elements.some((element) => isCustomized(cx, name, element));
  if (type.kind === 'variable') return lookUpFor(cx, name, type).length > 0;
  if (type.kind !== 'record') return cx.hasScalarLifetimes && isDeclaredForScalar(cx, name, type);
  const memo = cx.memo<boolean>();
  const key = `${name} ${type.bare.id} ${cx.horizon}`;
  const known = memo.get(key);
  if (known !== undefined) return known;
  const { members, isUnion } = type.record;
  const inMembers = (): boolean =>
    !isUnion &&
    (members ?? []).some((member) =>
      asSeenFrom(cx, type, member.type, () => isCustomized(cx, name, memberType(type, member))),
    );
  const answer = lookUpFor(cx, name, type).length > 0 || inMembers();
  if (members) memo.set(key, answer);
  return answer;
}

/** The library's constructors for scalars, such as `char *` from a string, are only conversions. */
function isDeclaredForScalar(cx: CforallContext, name: LifetimeName, scalar: Type): boolean {
  return lookUpFor(cx, name, scalar).some(
    ({ type, kind, declarations }) =>
      kind === 'function' &&
      type.kind === 'function' &&
      withoutReferences(type.parameters[0]).bare === scalar.bare &&
      !declarations.some(isSystemCode),
  );
}

export function isManaged(cx: CforallContext, type: Type): boolean {
  return isCustomized(cx, '?{}', type) || isCustomized(cx, '^?{}', type);
}

/** Even the generated assignment of a managed type copies its argument and its result, and destroys the copies. */
export function needsCall(cx: CforallContext, name: LifetimeName, type: Type): boolean {
  return isCustomized(cx, name, type) || (name === '?=?' && (isManaged(cx, type) || holdsReference(type)));
}

function holdsReference(type: Type): boolean {
  if (type.kind === 'array') return holdsReference(type.element);
  const members = type.kind === 'record' && !type.record.isUnion ? type.record.members : undefined;
  return members?.some((member) => member.type.kind === 'reference' || holdsReference(member.type)) ?? false;
}

/** A generated function sees the functions declared before its structure, and those of its type arguments. */
export function asSeenFrom<T>(cx: CforallContext, owner: Type, declared: Type, work: () => T): T {
  const horizon = owner.kind === 'record' && !declared.isPolymorphic ? cx.horizons.get(owner.record) : undefined;
  return horizon === undefined ? work() : cx.with('horizon', horizon, work);
}

/** An object is not yet `const` while it is constructed, and no longer while it is destroyed. */
export function construct(cx: CforallContext, object: core.Expression, args: Operands, at: Site): core.Expression {
  return callForEffect(cx, '?{}', [[candidateOf(object, unqualified(object.type))], ...args], at);
}

/** Default construction, copy construction, assignment or destruction of any object; none if there is nothing to do. */
export function applyLifetime(
  cx: CforallContext,
  name: LifetimeName,
  object: core.Expression,
  source?: core.Expression,
): core.Expression | undefined {
  const { type, at } = object;
  const isElementwise = type.kind === 'array' && source?.type.kind === 'pointer';
  if (!needsCall(cx, name, type) && !isElementwise) return source && store(object, source);
  if (type.kind === 'array') {
    const setup: core.Expression[] = [];
    const [to, from] = [hold(object, setup), source && hold(source, setup)];
    const loop = forElements(type, 0, name === '^?{}', to, (index) =>
      applyLifetime(cx, name, subscript(to, index), from && subscript(from, index)),
    );
    return loop && after(setup, loop);
  }
  const operands = [[candidateOf(object, unqualified(type))], ...(source ? [[candidateOf(source)]] : [])];
  return steps([callForEffect(cx, name, operands, siteOf(at))]);
}

/** Repeats an action for the indexes of an array from `start` on. */
export function forElements(
  type: ArrayType,
  start: number,
  isDescending: boolean,
  { at }: core.Expression,
  action: (index: core.Expression) => core.Expression | undefined,
): core.Expression | undefined {
  if (type.length === undefined) return undefined;
  const index = hiddenVariable(sizeType, 'index');
  const body = action(start === 0 ? named(index, at) : binary('+', named(index, at), constant(start, at), sizeType));
  const measure = (subject: Type): core.Expression => ({
    kind: 'Measure',
    operator: 'sizeof',
    subject,
    type: sizeType,
    at,
  });
  const length =
    typeof type.length === 'number'
      ? constant(type.length, at)
      : binary('/', measure(type), measure(type.element), sizeType);
  const count = start === 0 ? length : binary('-', length, constant(start, at), sizeType);
  return body && { kind: 'Repeat', index, count, isDescending, body, type: voidType, at };
}

/** A temporary that `make` constructs, and that is destroyed with its full expression. */
export function managedTemporary(
  cx: CforallContext,
  declared: Type,
  { at }: Pick<core.Expression, 'at'>,
  make: (object: core.Expression) => core.Expression | undefined,
): core.Temporary {
  const type = withQualifiers(declared, 0);
  const symbol = hiddenVariable(type);
  const object = named(symbol, at);
  return {
    kind: 'Temporary',
    symbol,
    value: undefined,
    construct: make(object),
    destroy: applyLifetime(cx, '^?{}', object),
    type,
    at,
  };
}

/** The caller copies a value argument, and destroys the copy. */
export function copyArgument(cx: CforallContext, value: core.Expression): core.Expression {
  if (!isManaged(cx, value.type)) return value;
  const copy = managedTemporary(cx, value.type, value, (object) => applyLifetime(cx, '?{}', object, value));
  return copy.construct?.kind === 'Assign' && !copy.destroy ? value : copy;
}

/** The caller destroys a result. */
export function ownResult(cx: CforallContext, value: core.Expression): core.Expression {
  if (!isCustomized(cx, '^?{}', value.type)) return value;
  return { ...managedTemporary(cx, value.type, value, () => undefined), value };
}

/** A value that outlives its full expression, for someone else to destroy. */
export function ownedCopy(cx: CforallContext, value: core.Expression): core.Expression {
  if (value.kind === 'Sequence' && value.expressions.length > 0) {
    return after(value.expressions.slice(0, -1), ownedCopy(cx, value.expressions[value.expressions.length - 1]));
  }
  if (value.kind === 'Temporary' && value.value) return value.value;
  const copy = value.kind === 'Call' ? value : copyArgument(cx, value);
  return copy !== value && copy.kind === 'Temporary' ? { ...copy, destroy: undefined } : copy;
}
