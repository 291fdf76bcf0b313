import type { Enumerator, EnumSpecifier } from '../../syntax/nodes.js';
import {
  intType,
  longType,
  shortType,
  signedCharType,
  unsignedCharType,
  unsignedLongType,
  unsignedShortType,
  unsignedType,
} from '../../types/arithmetic.js';
import { Entity, freshId, type Enumeration } from '../../types/entities.js';
import { enumType, errorType } from '../../types/intern.js';
import type { ArithmeticType, Type } from '../../types/type.js';
import { attributesIn, hasAttribute } from './attributes.js';
import type { ResolverContext } from './context.js';
import { resolveTypeName } from './declarators.js';
import { declareTag, notePrevious, scopeForTag } from './records.js';
import { Scope } from './scope.js';

const signedChoices = [signedCharType, shortType, intType, longType];
const unsignedChoices = [unsignedCharType, unsignedShortType, unsignedType, unsignedLongType];

function fits(value: bigint, type: ArithmeticType): boolean {
  return (type.isSigned ? BigInt.asIntN : BigInt.asUintN)(type.size * 8, value) === value;
}

export function resolveEnumSpecifier(cx: ResolverContext, node: EnumSpecifier): Type {
  const scope = scopeForTag(cx, node.enumerators !== undefined);
  const known = node.tag && (node.enumerators ? scope.tags?.get(node.tag.name) : cx.scope.findTag(node.tag.name));
  if (known && node.tag) {
    if (known.type.kind !== 'enum' || (node.enumerators && known.type.enumeration.definition)) {
      cx.error(node.tag, 'redefinition', `the tag '${known.name}' is already defined`, notePrevious(known));
      return errorType;
    }
    if (node.enumerators) cx.redeclare(known, node.tag);
    else cx.use(known, node.tag);
  }
  const enumeration = known?.type.kind === 'enum' ? known.type.enumeration : newEnumeration(cx, node, scope);
  if (node.tag) node.tag.type = enumType(enumeration);
  if (node.enumerators) defineEnumeration(cx, enumeration, node, node.enumerators);
  return enumType(enumeration);
}

function newEnumeration(cx: ResolverContext, node: EnumSpecifier, scope: Scope): Enumeration {
  const valueType = node.valueType && resolveTypeName(cx, node.valueType);
  const tag = node.tag && declareTag(cx, scope, node.tag);
  const enumeration: Enumeration = {
    id: freshId(),
    tag,
    flavour: node.flavour,
    valueType,
    underlying: unsignedType,
    enumerators: [],
    inherited: [],
    definition: undefined,
    typedef: undefined,
  };
  if (tag) tag.type = enumType(enumeration);
  return enumeration;
}

function defineEnumeration(
  cx: ResolverContext,
  enumeration: Enumeration,
  node: EnumSpecifier,
  items: readonly Enumerator[],
): void {
  enumeration.definition = node;
  if (enumeration.tag) enumeration.tag.definition = node;
  const [outer, own] = [scopeForTag(cx, false), new Scope('record', undefined)];
  if (cx.dialect === 'cforall') cx.nestedScopes.set(enumeration, own);
  // Unlike a structure, an enumeration that is defined in a record is known outside it too.
  if (enumeration.tag && !outer.tags?.has(enumeration.tag.name)) outer.addTag(enumeration.tag);
  let next = 0n;
  const add = (name: string, item: Enumerator, isCopy: boolean): void => {
    const isPlain = enumeration.flavour === 'c';
    if (isPlain && item.value && item.value.kind !== 'InitializerList')
      next = cx.constant(item.value, "an enumerator's value") ?? next;
    // The reference converts every value to `int`.
    if (cx.dialect === 'cforall') next = BigInt.asIntN(32, next);
    const integer = [intType, longType].find((type) => fits(next, type)) ?? unsignedLongType;
    const enumerator = new Entity('enumerator', name, cx.dialect === 'c' ? integer : enumType(enumeration));
    enumerator.value = next++;
    enumerator.enumeration = enumeration;
    enumerator.shadows = outer.parent?.find(name);
    if (isCopy) enumerator.definition = item;
    else cx.introduce(enumerator, item.name, item);
    enumeration.enumerators.push(enumerator);
    own.add(enumerator);
    if (!node.hidesNames || item.isVisible) outer.add(enumerator);
  };
  for (const item of items) {
    const parent = item.isInline ? inheritedEnumeration(cx, item) : undefined;
    if (parent) enumeration.inherited.push({ enumeration: parent, offset: enumeration.enumerators.length });
    for (const { name, definition } of parent?.enumerators ?? []) add(name, definition as Enumerator, true);
    if (!item.isInline) add(item.name.name, item, false);
  }
  chooseUnderlyingType(enumeration, hasAttribute(attributesIn(node.attributes), 'packed'));
  for (const enumerator of enumeration.enumerators) {
    if (cx.dialect === 'c' && enumerator.type !== intType) enumerator.type = enumeration.underlying;
  }
  cx.defined?.(enumeration);
}

function inheritedEnumeration(cx: ResolverContext, item: Enumerator): Enumeration | undefined {
  const tag = cx.scope.findTag(item.name.name);
  if (tag?.type.kind === 'enum') {
    cx.use(tag, item.name);
    return tag.type.enumeration;
  }
  cx.error(item.name, 'unknown-type', `'${item.name.name}' is not an enumeration`);
  return undefined;
}

/** [GNU] Unsigned unless a value is negative, and no narrower than `int` unless packed. */
function chooseUnderlyingType(enumeration: Enumeration, isPacked: boolean): void {
  const values = enumeration.enumerators.map(({ value }) => value ?? 0n);
  const choices = (values.some((value) => value < 0n) ? signedChoices : unsignedChoices).slice(isPacked ? 0 : 2);
  enumeration.underlying = choices.find((type) => values.every((value) => fits(value, type))) ?? longType;
}
