// Typed and opaque enumerations. An object stores its position; the labels and the values are in static tables.
import type { Token } from '../../preprocess/token.js';
import type { Enumerator } from '../../syntax/nodes.js';
import { charType, intType } from '../../types/arithmetic.js';
import { makeCost } from '../../types/costs.js';
import type { Entity, Enumeration } from '../../types/entities.js';
import { addQualifiers, arrayOf, enumType, pointerTo, referenceTo, unqualified } from '../../types/intern.js';
import { isInteger } from '../../types/predicates.js';
import { Qualifier, type EnumType, type Type } from '../../types/type.js';
import { binary, cast, constant, hiddenVariable, named, steps, store, subscript } from '../core/build.js';
import { isLinkTimeConstant } from '../core/constants.js';
import type * as core from '../core/index.js';
import type { Operands } from './calls.js';
import type { CforallContext } from './context.js';
import { initialize, partAt } from './initializers.js';
import { applyLifetime, copyArgument } from './lifetimes.js';
import { provided, type Overload } from './overload.js';
import { isSystemCode } from '../declarations/origin.js';

export interface EnumTables {
  readonly labels: Entity;
  readonly values: Entity | undefined;
  /** The values that are constant expressions, so that a later enumerator can be computed from an earlier one. */
  readonly constants: (core.Expression | undefined)[];
}

const labelType = pointerTo(addQualifiers(charType, Qualifier.const));
/** The reference has these operators as polymorphic functions. */
const operatorCost = makeCost({ poly: 2, vars: 1 });
const comparisons = new Set(['?==?', '?!=?', '?<?', '?<=?', '?>?', '?>=?']);
const steppers = new Set(['?+=?', '?-=?', '++?', '--?', '?++', '?--']);
const onObject = new Set([
  'posn',
  'label',
  'value',
  'fromInstance',
  'succ_unsafe',
  'pred_unsafe',
  ...comparisons,
  ...steppers,
]);
const byResult = new Set(['lowerBound', 'upperBound', 'fromInt_unsafe']);

export function isCforallEnum(type: Type): type is EnumType {
  return type.kind === 'enum' && type.enumeration.flavour !== 'c';
}

export function defineEnumTables(cx: CforallContext, enumeration: Enumeration): void {
  const { enumerators, valueType, definition } = enumeration;
  if (!definition) return;
  const at = definition.first;
  for (const { value } of valueType ? [] : (definition.enumerators ?? []))
    if (value) cx.error(value, 'opaque-value', 'an opaque enumeration has no values');
  const table = (role: string, element: Type): Entity =>
    Object.assign(hiddenVariable(arrayOf(element, enumerators.length), `${role}${cx.enumTables.size}`), {
      storage: 'static',
      linkage: 'internal',
    });
  const tables: EnumTables = {
    labels: table('labels', labelType),
    values: valueType && table('values', unqualified(valueType)),
    constants: [],
  };
  cx.enumTables.set(enumeration, tables);
  const emit = (symbol: Entity, parts: core.InitializerList['parts'], construct?: core.Expression): void => {
    const destroy = applyLifetime(cx, '^?{}', named(symbol, at));
    const declare: core.Declare = {
      kind: 'Declare',
      symbol,
      initializer: { kind: 'InitializerList', parts },
      construct,
      destroy,
      at,
    };
    if (isSystemCode(definition)) cx.deferred.set(symbol, () => declare);
    else (construct ? cx.output : cx.items).push(declare);
    if (construct && cx.frame) symbol.linkage = 'none';
  };
  emit(
    tables.labels,
    enumerators.map(({ name }, index) => ({ path: [index], value: constant(`"${name}"`, at, labelType) })),
  );
  if (!tables.values) return;
  const parts: core.InitializerList['parts'][number][] = [];
  const work: (core.Expression | undefined)[] = [];
  for (const [index, { definition: node }] of enumerators.entries()) {
    const object = subscript(named(tables.values, at), constant(index, at));
    const made = cx.attempt(node as Enumerator, () => valueOf(cx, node as Enumerator, object, tables, index));
    work.push(made?.construct);
    if (!made?.initializer) continue;
    const own =
      made.initializer.kind === 'InitializerList' ? made.initializer.parts : [{ path: [], value: made.initializer }];
    for (const { path, value } of own) {
      if (!isLinkTimeConstant(value)) work.push(store(partAt(object, path), value));
      else parts.push({ path: [index, ...path], value });
      if (path.length === 0 && isLinkTimeConstant(value)) tables.constants[index] = value;
    }
  }
  emit(tables.values, parts, steps(work));
}

function valueOf(
  cx: CforallContext,
  node: Enumerator,
  object: core.Expression,
  tables: EnumTables,
  index: number,
): ReturnType<typeof initialize> {
  if (node.value || !isInteger(object.type)) return initialize(cx, object, node.value, node);
  const at = node.first;
  const previous =
    tables.constants[index - 1] ?? (tables.values && subscript(named(tables.values, at), constant(index - 1, at)));
  return { initializer: cast(index === 0 || !previous ? constant(0, at) : successor(previous, at), object.type) };
}

/** Keeps a long run of automatic values from nesting deeply. */
function successor(previous: core.Expression, at: Token): core.Expression {
  const sum = previous.kind === 'Cast' ? previous.operand : undefined;
  if (
    sum?.kind !== 'Binary' ||
    sum.operator !== '+' ||
    sum.right.kind !== 'Constant' ||
    !/^[1-9]\d{0,8}$/.test(sum.right.text)
  ) {
    return binary('+', previous, constant(1, at), previous.type);
  }
  return { ...sum, right: constant(Number(sum.right.text) + 1, at) };
}

export function enumeratorConstant(enumerator: Entity, at: Token): core.Expression {
  return constant(enumerator.value ?? 0, at, enumerator.type);
}

/** The value of an enumerator or of an object of a typed enumeration. */
export function valueOfPosition(
  cx: CforallContext,
  enumeration: Enumeration,
  position: core.Expression,
): core.Expression {
  const tables = cx.enumTables.get(enumeration);
  const known = position.kind === 'Constant' ? tables?.constants[Number(position.text)] : undefined;
  if (!tables?.values) return position;
  if (known && known.type.kind !== 'array' && known.type.kind !== 'function') return known;
  return subscript(named(tables.values, position.at), position);
}

export function enumOverloads(cx: CforallContext, name: string, operands: Operands): Overload[] {
  if (cx.enumTables.size === 0) return [];
  if (byResult.has(name))
    return [...cx.enumTables.keys()].map((enumeration) => byResultOverload(name, enumType(enumeration)));
  if (!onObject.has(name)) return [];
  const types = operands.slice(0, comparisons.has(name) ? 2 : 1).flatMap((list) => list.map(({ type }) => type.bare));
  return [...new Set(types)].filter(isCforallEnum).flatMap((type) => onObjectOverload(cx, name, type) ?? []);
}

/** The functions of this name that the unit's enumerations have brought. */
export function enumFunctionsNamed(cx: CforallContext, name: string): Overload[] {
  if (name !== 'posn' && name !== 'label' && name !== 'value') return [];
  return [...cx.enumTables.keys()].flatMap((enumeration) => onObjectOverload(cx, name, enumType(enumeration)) ?? []);
}

function byResultOverload(name: string, type: EnumType): Overload {
  if (name === 'fromInt_unsafe') return provided(type, [intType], ([position]) => cast(position, type));
  return provided(type, [], (_, at) =>
    constant(name === 'lowerBound' ? 0 : type.enumeration.enumerators.length - 1, at, type),
  );
}

function onObjectOverload(cx: CforallContext, name: string, type: EnumType): Overload | undefined {
  const { enumeration } = type;
  const operator = name.replaceAll('?', '');
  const labels = cx.enumTables.get(enumeration)?.labels;
  if (comparisons.has(name)) {
    return provided(
      intType,
      [type, type],
      ([left, right]) => binary(operator, cast(left, intType), cast(right, intType)),
      operatorCost,
    );
  }
  if (steppers.has(name)) {
    const expand: Overload['expand'] = ([left, right], at) =>
      right
        ? { kind: 'Assign', operator, left, right, isInitialization: false, type, at }
        : { kind: 'Unary', operator: operator as '++' | '--', isPostfix: name[0] === '?', operand: left, type, at };
    return provided(
      type,
      name.includes('=') ? [referenceTo(type), intType] : [referenceTo(type)],
      expand,
      operatorCost,
    );
  }
  if (name === 'label')
    return labels && provided(labelType, [type], ([position], at) => subscript(named(labels, at), position));
  if (name === 'value') {
    const expand: Overload['expand'] = ([position]) => copyArgument(cx, valueOfPosition(cx, enumeration, position));
    return enumeration.valueType && provided(unqualified(enumeration.valueType), [type], expand);
  }
  if (!name.endsWith('_unsafe')) return provided(intType, [type], ([position]) => cast(position, intType));
  return provided(type, [type], ([position], at) =>
    cast(binary(name === 'succ_unsafe' ? '+' : '-', position, constant(1, at)), type),
  );
}
