// Declares ordinary names. The dialects differ in what makes two declarations one thing: in C the name, in Cforall
// the name and the type.
import { functionDeclaratorOf } from '../../syntax/declarators.js';
import type { FunctionDefinition, Identifier, InitDeclarator } from '../../syntax/nodes.js';
import { intType } from '../../types/arithmetic.js';
import { Entity } from '../../types/entities.js';
import { aliasType, functionOf, unqualified } from '../../types/intern.js';
import type { Type } from '../../types/type.js';
import { alignmentFrom, applyAttributes, attributesIn, hasAttribute } from './attributes.js';
import type { ResolverContext } from './context.js';
import { adjustParameterType, resolveDeclarator, type Declared } from './declarators.js';
import { notePrevious } from './records.js';
import { signatureOf } from './signature.js';
import { resolveSpecifiers, type Specified } from './specifiers.js';
import { isSystemCode } from './origin.js';

type Site = InitDeclarator | FunctionDefinition;

/** Declares the variable, function or typedef of one declarator, or finds its earlier declaration, and annotates `site`. */
export function declareName(
  cx: ResolverContext,
  specified: Specified,
  declared: Declared,
  site: Site,
): Entity | undefined {
  const { name } = declared;
  if (!name) return undefined;
  const attributes = [...specified.attributes, ...declared.attributes, ...attributesIn(site.attributes)];
  const type = applyAttributes(cx, declared.type, attributes);
  const entity =
    specified.storage === 'typedef'
      ? declareTypedef(cx, name, type, site)
      : declareObject(cx, specified, name, type, site);
  if (attributes.length > 0) entity.attributes = [...entity.attributes, ...attributes];
  entity.alignment = alignmentFrom(cx, attributes, specified.alignment ?? entity.alignment);
  entity.isInline ||= specified.isInline;
  entity.isThreadLocal ||= specified.isThreadLocal;
  entity.isNoReturn ||= specified.isNoReturn || hasAttribute(attributes, 'noreturn');
  const defaults = declared.parameters.map(({ definition }) =>
    definition?.kind === 'ParameterDeclaration' ? definition.defaultValue : undefined,
  );
  if (defaults.some(Boolean)) entity.defaultArguments = defaults;
  site.symbol = entity;
  if (site.kind === 'InitDeclarator') {
    site.type = type;
    if (site.asmLabel) entity.asmName = site.asmLabel.parts.map((part) => part.text.slice(1, -1)).join('');
  }
  return entity;
}

function declareTypedef(cx: ResolverContext, name: Identifier, type: Type, site: Site): Entity {
  const scope = cx.scope.outside('forall');
  const known = scope.own(name.name)?.find(({ kind }) => kind === 'typedef');
  if (known) {
    if (known.type.canonical !== type.canonical && !isSystemCode(name)) {
      cx.error(name, 'redefinition', `'${name.name}' is already a name for another type`, notePrevious(known));
    }
    cx.redeclare(known, name);
    return known;
  }
  const tag = cx.dialect === 'cforall' && !isSystemCode(name) ? scope.tags?.get(name.name) : undefined;
  // A tag that is only mentioned, as in `typedef struct s *s`, is not yet a type name.
  const isMentioned = tag?.type.kind === 'record' && !tag.definition && !isDeclaredAlone(tag);
  if (tag && tag.type.canonical !== type.canonical && !isMentioned) {
    cx.error(
      name,
      'redefinition',
      `'${name.name}' is a tag, and so in Cforall already a name for another type`,
      notePrevious(tag),
    );
  }
  const typedef = new Entity('typedef', name.name, type);
  typedef.type = aliasType(typedef, type);
  typedef.shadows = scope.find(name.name);
  if (type.kind === 'record' && type.qualifiers === 0) type.record.typedef ??= typedef;
  if (type.kind === 'enum' && type.qualifiers === 0) type.enumeration.typedef ??= typedef;
  scope.add(cx.introduce(typedef, name, site));
  return typedef;
}

function isDeclaredAlone({ declarations }: Entity): boolean {
  return declarations.some(
    ({ parent }) => parent?.parent?.kind === 'Declaration' && parent.parent.declarators.length === 0,
  );
}

function declareObject(cx: ResolverContext, specified: Specified, name: Identifier, type: Type, site: Site): Entity {
  const scope = cx.scope.outside('forall');
  const isFunction = type.kind === 'function';
  const isNested =
    isFunction && scope.kind !== 'file' && (site.kind === 'FunctionDefinition' || specified.storage === 'auto');
  const isLinked = scope.kind === 'file' || (!isNested && (isFunction || specified.storage === 'extern'));
  const fresh = new Entity(isFunction ? 'function' : 'variable', name.name, type);
  const key = cx.keyOf(fresh);
  const isSame = (other: Entity): boolean =>
    other.kind === fresh.kind && (cx.dialect === 'c' || signatureOf(other.type) === signatureOf(type));
  const inScope = scope.own(key)?.find(isSame);
  const known = inScope ?? (isLinked ? cx.linked.own(key)?.find(isSame) : undefined);
  const defines =
    site.kind === 'FunctionDefinition' ||
    site.initializer !== undefined ||
    (!isFunction && specified.storage !== 'extern');
  if (cx.dialect === 'cforall') checkOverload(cx, fresh, name, known, defines, isLinked);
  else if (inScope && !isLinked && !isFunction)
    cx.error(name, 'redefinition', `'${name.name}' is already declared in this scope`, notePrevious(inScope));

  const entity = known ?? fresh;
  if (known) {
    if (completes(type, known.type) || (site.kind === 'FunctionDefinition' && cx.dialect === 'cforall'))
      known.type = type;
    known.isImplicit = false;
    cx.redeclare(known, name);
  } else {
    fresh.shadows = scope.parent?.find(key);
    fresh.linkage = !isLinked ? 'none' : specified.storage === 'static' ? 'internal' : 'external';
    cx.introduce(fresh, name);
    if (isLinked) {
      fresh.owner = undefined;
      cx.linked.add(fresh, key);
    }
  }
  if (!inScope) scope.add(entity, key);
  const isTentative = site.kind === 'InitDeclarator' && !site.initializer;
  if ((defines && !(isTentative && entity.definition)) || (site.kind === 'InitDeclarator' && site.form === 'void'))
    entity.definition = site;
  if (entity.linkage === 'internal') entity.storage = 'static';
  else if (!known || defines) entity.storage = storageOf(specified, isLinked);
  return entity;
}

function storageOf({ storage }: Specified, isLinked: boolean): Entity['storage'] {
  if (storage === 'static' || storage === 'extern' || storage === 'register') return storage;
  return isLinked ? 'none' : 'automatic';
}

/** Whether a later declaration says more than the earlier one. */
function completes(later: Type, earlier: Type): boolean {
  if (later.kind === 'array' && earlier.kind === 'array') return earlier.length === undefined;
  return later.kind === 'function' && earlier.kind === 'function' && !earlier.hasPrototype;
}

function checkOverload(
  cx: ResolverContext,
  fresh: Entity,
  name: Identifier,
  known: Entity | undefined,
  defines: boolean,
  isLinked: boolean,
): void {
  if (isSystemCode(name)) return;
  const report = (message: string, other: Entity): void => cx.error(name, 'redefinition', message, notePrevious(other));
  if (known?.definition && defines && !isSystemCode(known.definition)) {
    report(`'${fresh.name}' is already defined with this type`, known);
  } else if (known?.language === 'c' && cx.language === 'cforall' && isLinked) {
    report(`this Cforall declaration of '${fresh.name}' has the type of a C one; put it in extern "C"`, known);
  } else if (!known && cx.language === 'c' && isLinked) {
    const rival = cx.linked.own(fresh.name)?.find((other) => other.language === 'c');
    if (rival) report(`only one overload of '${fresh.name}' can have C linkage`, rival);
  }
}

/**
 * Declares the function that a definition defines, K&R ones too, and annotates it. The caller then opens a scope and
 * calls `enterParameters`.
 */
export function declareFunction(
  cx: ResolverContext,
  specified: Specified,
  header: Declared,
  node: FunctionDefinition,
): Entity | undefined {
  const names = functionDeclaratorOf(node.declarator)?.oldStyleNames ?? [];
  let declared = header;
  if (header.type.kind !== 'function') {
    cx.error(node.declarator, 'not-a-function', 'only a function can have a body');
    return undefined;
  }
  if (names.length > 0) {
    const parameters = cx.inScope('prototype', () => resolveOldStyleParameters(cx, names, node));
    const types = parameters.map((parameter) => unqualified(parameter.type));
    declared = {
      ...header,
      parameters,
      type: functionOf(header.type.result, types, { hasPrototype: cx.dialect === 'cforall' }),
    };
  }
  node.parameters = declared.parameters;
  for (const parameter of declared.parameters) parameter.owner = node;
  return declareName(cx, specified, declared, node);
}

export function enterParameters(cx: ResolverContext, node: FunctionDefinition): void {
  for (const parameter of node.parameters) if (parameter.name) cx.scope.add(parameter);
}

function resolveOldStyleParameters(
  cx: ResolverContext,
  names: readonly Identifier[],
  node: FunctionDefinition,
): Entity[] {
  const parameters = names.map((name) => {
    const parameter = new Entity('parameter', name.name, intType);
    parameter.storage = 'automatic';
    parameter.shadows = cx.scope.find(name.name);
    cx.scope.add(cx.introduce(parameter, name));
    return parameter;
  });
  for (const declaration of node.oldStyleDeclarations) {
    const specified = resolveSpecifiers(cx, declaration.specifiers);
    for (const item of declaration.declarators) {
      const { name, type } = resolveDeclarator(cx, specified.type, item.declarator);
      const parameter = parameters.find((candidate) => candidate.name === name?.name);
      if (!name || !parameter) {
        cx.error(item, 'unknown-parameter', 'this declares no parameter of the function');
        continue;
      }
      item.type = parameter.type = adjustParameterType(type);
      item.symbol = parameter;
      parameter.definition = item;
      cx.redeclare(parameter, name);
    }
  }
  return parameters;
}
