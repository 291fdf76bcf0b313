import { DiagnosticError } from '../../source/diagnostic.js';
import type { Expression, FunctionDefinition, ReturnStatement, Specifier } from '../../syntax/nodes.js';
import { Entity, freshId } from '../../types/entities.js';
import { memberType } from '../../types/substitute.js';
import type { FunctionType } from '../../types/type.js';
import { addressOf, dereference, hiddenVariable, isLvalue, memberOf, named, nothing } from '../core/build.js';
import type * as core from '../core/index.js';
import { resolveDeclarator } from '../declarations/declarators.js';
import { withForall } from '../declarations/forall.js';
import { Labels } from '../declarations/labels.js';
import { resolveSpecifiers } from '../declarations/specifiers.js';
import { declareFunction, enterParameters } from '../declarations/symbols.js';
import { realize } from './candidate.js';
import type { CforallContext } from './context.js';
import { checkDeclarator, checkDistinct, checkSpecifiers } from './declaration-checks.js';
import { interpret, resolveForEffect } from './expressions.js';
import { bindingOf, initialize } from './initializers.js';
import { checkJumps } from './jump-checks.js';
import type { Enclosing } from './jumps.js';
import { applyLifetime } from './lifetimes.js';
import { lookUp } from './lookup.js';
import { implicitMemberCalls } from './member-calls.js';
import { failure, spellTypes } from './messages.js';
import { pickAny, pickFor } from './select.js';
import { resolveItems } from './statements.js';
import { isSystemCode } from '../declarations/origin.js';

export interface Frame {
  readonly symbol: Entity;
  readonly result: Entity | undefined;
  readonly labels: Labels;
  /** The statements that a `break`, `continue` or `fallthrough` could mean, innermost last. */
  readonly enclosing: Enclosing[];
}

export function resolveFunction(cx: CforallContext, node: FunctionDefinition, distributed: readonly Specifier[]): void {
  const specifiers = [...distributed, ...node.specifiers];
  withForall(cx, specifiers, (forall) => {
    const specified = resolveSpecifiers(cx, specifiers);
    const header = resolveDeclarator(cx, specified.type, node.declarator, forall);
    const symbol = declareFunction(cx, specified, header, node);
    if (!symbol) return;
    if (!isSystemCode(node)) {
      checkSpecifiers(cx, node);
      checkDistinct(cx, symbol, node);
      checkDeclarator(cx, symbol, node.declarator);
    }
    if (symbol.name === 'main' && symbol.type.kind === 'function' && symbol.type.result.kind !== 'void')
      symbol.language = 'c';
    const define = (): core.FunctionBody => resolveBody(cx, node, symbol, specified.namedResults ?? []);
    if (isSystemCode(node) && !cx.frame && (symbol.linkage === 'internal' || symbol.isInline))
      return deferUntilNeeded(cx, symbol, define);
    const body = define();
    cx.output.push(body);
    if (!isSystemCode(node)) checkJumps(cx, node);
  });
}

/** Most of what system headers define is never used. The work is later done as if at this point. */
export function deferUntilNeeded(
  cx: CforallContext,
  symbol: Entity,
  define: () => core.FunctionBody | core.Declare,
): void {
  const [{ scope, language }, horizon] = [cx, freshId()];
  cx.deferred.set(symbol, () => {
    const known = cx.diagnostics.length;
    const definition = cx.with('horizon', horizon, () =>
      cx.with('language', language, () => cx.inScope(scope, define)),
    );
    if (cx.diagnostics.length > known) throw new DiagnosticError(cx.diagnostics[known]);
    cx.deferred.set(symbol, () => definition);
    return definition;
  });
}

function resolveBody(
  cx: CforallContext,
  node: FunctionDefinition,
  symbol: Entity,
  namedResults: readonly Entity[],
): core.FunctionBody {
  const { result: type } = symbol.type as FunctionType;
  const at = node.first;
  const result = type.kind === 'void' ? undefined : hiddenVariable(type, 'result');
  const frame: Frame = { symbol, result, labels: new Labels(cx), enclosing: [] };
  const items: core.Statement[] = [];
  const inBody = <T>(work: () => T): T =>
    cx.with('frame', frame, () =>
      cx.with('owner', node, () => cx.with('output', items, () => cx.inScope('block', work))),
    );
  inBody(() => {
    enterParameters(cx, node);
    for (const variable of namedResults) declareNamedResult(cx, variable, node);
    cx.inScope('block', () => {
      openMembers(cx, node.withObjects);
      // The parameters hide the members that the header's `with` opens.
      cx.inScope('block', () => {
        if (node.withObjects.length > 0) enterParameters(cx, node);
        const body: core.Statement[] = [];
        cx.with('output', body, () => resolveItems(cx, node.body.items));
        cx.attempt(node, () => items.push(...implicitMemberCalls(cx, node, symbol)));
        for (const statement of body) items.push(statement);
      });
    });
    frame.labels.finish();
  });
  return {
    kind: 'Function',
    symbol,
    parameters: node.parameters,
    result,
    body: { kind: 'Block', items, at: node.body.first },
    at,
  };
}

function declareNamedResult(cx: CforallContext, { name, type }: Entity, node: FunctionDefinition): void {
  if (!name) return;
  const symbol = Object.assign(hiddenVariable(type), { name, owner: node });
  const object = named(symbol, node.first);
  cx.scope.add(symbol);
  cx.attempt(node.declarator, () => {
    const [construct, destroy] = [applyLifetime(cx, '?{}', object), applyLifetime(cx, '^?{}', object)];
    cx.output.push({ kind: 'Declare', symbol, initializer: undefined, construct, destroy, at: node.first });
  });
}

/** Makes the members of the objects visible in the current scope. Each object is evaluated once. */
export function openMembers(cx: CforallContext, objects: readonly Expression[]): void {
  const opened = objects.flatMap((node) => cx.attempt(node, () => holdObject(cx, node)) ?? []);
  const open = (object: core.Expression): void => {
    if (object.type.kind !== 'record') return;
    for (const member of object.type.record.members ?? []) {
      if (member.name === '') {
        open(memberOf(object, member));
        continue;
      }
      const alias = new Entity('member', member.name, memberType(object.type, member));
      cx.opened.set(alias, { member, object });
      cx.scope.add(alias);
    }
  };
  opened.forEach(open);
}

function holdObject(cx: CforallContext, node: Expression): core.Expression {
  if (node.kind === 'Identifier' && lookUp(cx, node.name).length === 0 && cx.scope.findTag(node.name))
    throw failure(node, 'no-member', `with takes an object, and '${node.name}' is a type`);
  const all = interpret(cx, node);
  const records = all.filter(({ type }) => type.kind === 'record');
  if (records.length === 0)
    throw failure(node, 'no-member', `with needs a structure or a union, not ${spellTypes(all)}`);
  const object = realize(pickAny(records, node));
  const at = node.first;
  if (object.kind === 'Name') return object;
  if (object.kind === 'Temporary') {
    cx.output.push({
      kind: 'Declare',
      symbol: object.symbol,
      initializer: object.value,
      construct: object.construct,
      destroy: object.destroy,
      at,
    });
    return named(object.symbol, at);
  }
  const initializer = isLvalue(object) ? addressOf(object) : object;
  const symbol = hiddenVariable(initializer.type, 'with');
  cx.output.push({ kind: 'Declare', symbol, initializer, construct: undefined, destroy: undefined, at });
  return initializer === object ? named(symbol, at) : dereference(named(symbol, at), object.type);
}

export function resolveReturn(cx: CforallContext, { result }: Frame, node: ReturnStatement): core.Statement[] {
  const at = node.first;
  const leave = (value?: core.Expression, construct?: core.Expression): core.Statement => ({
    kind: 'Return',
    value,
    construct,
    at,
  });
  if (!node.value) {
    if (result) throw failure(node, 'missing-value', 'this function must return a value');
    return [leave()];
  }
  if (!result) return [{ kind: 'Evaluate', expression: resolveForEffect(cx, node.value), at }, leave()];
  if (result.type.kind === 'reference')
    return [leave(bindingOf(realize(pickFor(interpret(cx, node.value), result.type, node.value)), result.type))];
  const { initializer, construct } = initialize(cx, named(result, at), node.value, node.value, 'result');
  return [
    initializer && initializer.kind !== 'InitializerList'
      ? leave(initializer)
      : leave(undefined, construct ?? nothing(at)),
  ];
}
