import type { Declaration, ExternalItem, InitDeclarator, Specifier } from '../../syntax/nodes.js';
import type { Entity } from '../../types/entities.js';
import { isComplete } from '../../types/predicates.js';
import { spellType } from '../../types/spelling.js';
import { named, steps, store } from '../core/build.js';
import { isLinkTimeConstant } from '../core/constants.js';
import type * as core from '../core/index.js';
import { resolveDeclarator } from '../declarations/declarators.js';
import { resolveTrait, withForall } from '../declarations/forall.js';
import { checkStaticAssertion } from '../declarations/records.js';
import { resolveSpecifiers } from '../declarations/specifiers.js';
import { declareName } from '../declarations/symbols.js';
import type { CforallContext } from './context.js';
import { checkDeclaration, checkDeclarator, checkObjectType } from './declaration-checks.js';
import { deferUntilNeeded, resolveFunction } from './functions.js';
import { initialize, initializeAsC, partAt, withLength, type Initialization } from './initializers.js';
import { applyLifetime } from './lifetimes.js';
import { failure } from './messages.js';
import { resolveAsm } from './statements.js';
import { checkInitializer } from './strictness.js';
import { defaultTable } from './virtual.js';
import { isSystemCode } from '../declarations/origin.js';

/** `distributed` are the specifiers of the `forall` and `static inline` blocks around the item. */
export function resolveItem(cx: CforallContext, item: ExternalItem, distributed: readonly Specifier[] = []): void {
  switch (item.kind) {
    case 'Declaration':
      return resolveDeclaration(cx, item, distributed);
    case 'FunctionDefinition':
      return resolveFunction(cx, item, distributed);
    case 'LinkageBlock':
      return cx.with('language', item.language === 'C' ? 'c' : 'cforall', () =>
        item.items.forEach((inner) => resolveItem(cx, inner, distributed)),
      );
    case 'DistributionBlock':
      return item.items.forEach((inner) => resolveItem(cx, inner, [...distributed, ...item.specifiers]));
    case 'TraitDefinition':
      return resolveTrait(cx, item, distributed);
    case 'StaticAssertion':
      return checkStaticAssertion(cx, item);
    case 'LocalLabelDeclaration':
      return item.labels.forEach((label) => cx.frame?.labels.declareLocal(label));
    case 'Pragma':
      if (!cx.packing.read(item.text) && !isSystemCode(item))
        cx.output.push({ kind: 'Pragma', text: item.text, at: item.first });
      return;
    case 'AsmStatement':
      return cx.attempt(item, () => void cx.output.push(resolveAsm(cx, item)));
    case 'EmptyStatement':
      return;
  }
}

export function resolveDeclaration(
  cx: CforallContext,
  node: Declaration,
  distributed: readonly Specifier[] = [],
): void {
  const specifiers = distributed.length > 0 ? [...distributed, ...node.specifiers] : node.specifiers;
  withForall(cx, specifiers, (forall) => {
    const specified = resolveSpecifiers(cx, specifiers, {
      standsAlone: node.declarators.length === 0,
      forall: definesRecord(node) ? forall : undefined,
    });
    if (!isSystemCode(node)) checkDeclaration(cx, node, specifiers, specified);
    for (const item of node.declarators) {
      const symbol = declareName(cx, specified, resolveDeclarator(cx, specified.type, item.declarator, forall), item);
      if (symbol && item.declarator && !isSystemCode(node)) checkDeclarator(cx, symbol, item.declarator);
      if (
        symbol?.kind !== 'variable' ||
        (specified.storage === 'extern' && !item.initializer) ||
        symbol.type.kind === 'error'
      )
        continue;
      const define = (): core.Declare => defineVariable(cx, symbol, item);
      if (isSystemCode(node) && symbol.linkage === 'internal' && symbol.type.kind !== 'array')
        deferUntilNeeded(cx, symbol, define);
      else cx.attempt(item, () => cx.output.push(define()));
    }
  });
}

function definesRecord({ specifiers, declarators }: Declaration): boolean {
  return (
    declarators.length === 0 ||
    specifiers.some((specifier) => specifier.kind === 'RecordSpecifier' && specifier.members)
  );
}

export function defineVariable(cx: CforallContext, symbol: Entity, item: InitDeclarator): core.Declare {
  const at = item.first;
  const isUnmanaged = item.form === '@=';
  const { initializer } = item;
  const isStatic = symbol.storage !== 'automatic' && symbol.storage !== 'register';
  if (!isUnmanaged && !isSystemCode(item)) checkObjectType(cx, symbol.type, item);
  const table = isUnmanaged ? undefined : defaultTable(cx, symbol.type, item);
  const made = cx.with('initializing', symbol.declarations.length === 1 ? symbol : undefined, () => {
    if (table) return completeTable(table, initializer && initializeAsC(cx, symbol.type, initializer));
    return isUnmanaged && initializer
      ? initializeAsC(cx, symbol.type, initializer)
      : initialize(cx, named(symbol, at), initializer, item, isStatic ? 'static' : undefined);
  });
  const isUnsized = symbol.type.kind === 'array' && symbol.type.length === undefined;
  if (isUnsized) symbol.type = withLength(symbol.type, made.length);
  if (!isComplete(symbol.type) && (cx.frame ?? initializer)) {
    throw failure(
      item,
      'incomplete-type',
      `'${symbol.name}' has the type ${spellType(symbol.type)}, whose size is not known`,
    );
  }
  if (!isSystemCode(item) && !made.construct && !table) checkInitializer(cx, symbol, item);
  const object = named(symbol, at);
  const needsCode = isStatic || (symbol.type.kind === 'array' && typeof symbol.type.length === 'object');
  const { initializer: first, construct } = needsCode ? splitInitializer(cx, object, made, isStatic) : made;
  return {
    kind: 'Declare',
    symbol,
    initializer: first,
    construct,
    destroy: isUnmanaged ? undefined : applyLifetime(cx, '^?{}', object),
    at,
  };
}

function completeTable(defaults: core.InitializerList['parts'], written: Initialization | undefined): Initialization {
  const own = written?.initializer ?? { kind: 'InitializerList', parts: [] };
  if (own.kind !== 'InitializerList') return { initializer: own };
  const kept = defaults.filter(({ path }) => !own.parts.some((part) => part.path[0] === path[0]));
  return { initializer: { kind: 'InitializerList', parts: [...kept, ...own.parts] } };
}

/** What C cannot put in the initializer of a static object or a variable-length array is stored by code. */
function splitInitializer(
  cx: CforallContext,
  object: core.Expression,
  made: Initialization,
  isStatic: boolean,
): Initialization {
  const { initializer } = made;
  if (!initializer || (isStatic && isLinkTimeConstant(initializer))) return made;
  if (initializer.kind !== 'InitializerList') return { construct: store(object, initializer) };
  // A closure at file scope has nothing to capture, so it is a plain function.
  const stays = (value: core.Expression): boolean =>
    isStatic && (isLinkTimeConstant(value) || (value.kind === 'Closure' && !cx.frame));
  const stores = initializer.parts
    .filter(({ value }) => !stays(value))
    .map(({ path, value }) => store(partAt(object, path), value));
  const parts = initializer.parts.filter(({ value }) => stays(value));
  return { initializer: isStatic ? { kind: 'InitializerList', parts } : undefined, construct: steps(stores) };
}
