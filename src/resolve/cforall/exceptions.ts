import type { CatchClause, ThrowStatement, TryStatement } from '../../syntax/nodes.js';
import { Entity } from '../../types/entities.js';
import { functionOf, pointerTo, referenceTo, unqualified, voidType } from '../../types/intern.js';
import { spellType } from '../../types/spelling.js';
import type { Type } from '../../types/type.js';
import { dereference, named, nothing } from '../core/build.js';
import type * as core from '../core/index.js';
import { resolveParameter } from '../declarations/declarators.js';
import { satisfy } from './assertions.js';
import type { CforallContext } from './context.js';
import { boundObject } from './conversions.js';
import { interpret } from './expressions.js';
import { applyLifetime } from './lifetimes.js';
import { resolveTest } from './loops.js';
import { failure, spellTypes } from './messages.js';
import { pickAny } from './select.js';
import { resolveBlock } from './statements.js';
import { closest } from '../../syntax/traverse.js';

const isException = (type: Type): boolean => type.kind === 'record' && type.record.isException;

export function resolveThrow(cx: CforallContext, node: ThrowStatement): core.Throw {
  const { value, isResumption, first: at } = node;
  if (!value) {
    if (!closest(node, 'CatchClause'))
      throw failure(node, 'misplaced-jump', 'only a handler can raise its exception again');
    return { kind: 'Throw', isResumption, raised: undefined, at };
  }
  const all = interpret(cx, value);
  const exceptions = all.filter(({ type }) => isException(type) || type.kind === 'variable');
  if (exceptions.length === 0) throw failure(value, 'not-an-exception', `${spellTypes(all)} is not an exception type`);
  const winner = pickAny(exceptions, value);
  const type = unqualified(winner.type);
  if (type.isPolymorphic)
    throw failure(
      value,
      'unsupported',
      `raising an exception of the polymorphic type ${spellType(type)} is not supported`,
    );
  const closure = (name: '?{}' | '^?{}', count: number): core.Closure => {
    const parameters = Array.from({ length: count }, () => new Entity('parameter', '', pointerTo(type)));
    const [object, source] = parameters.map((parameter) => dereference(named(parameter, at), type));
    const signature = functionOf(
      voidType,
      parameters.map((parameter) => parameter.type),
    );
    return {
      kind: 'Closure',
      parameters,
      value: applyLifetime(cx, name, object, source) ?? nothing(at),
      forwards: undefined,
      type: signature,
      at,
    };
  };
  const handler = isResumption ? 'defaultResumptionHandler' : 'defaultTerminationHandler';
  const fallback = satisfy(cx, handler, functionOf(voidType, [referenceTo(type)]), node);
  return {
    kind: 'Throw',
    isResumption,
    raised: { object: boundObject(winner, type), copy: closure('?{}', 2), destroy: closure('^?{}', 1), fallback },
    at,
  };
}

export function resolveTry(cx: CforallContext, node: TryStatement): core.Try {
  const body = resolveBlock(cx, node.body);
  const handlers = node.handlers.map((clause) => cx.inScope('block', () => resolveHandler(cx, clause)));
  return { kind: 'Try', body, handlers, finalizer: node.finalizer && resolveBlock(cx, node.finalizer), at: node.first };
}

function resolveHandler(cx: CforallContext, node: CatchClause): core.Handler {
  const parameter = (node.parameter.symbol = resolveParameter(cx, node.parameter, true));
  if (parameter.name) cx.scope.add(parameter);
  const caught = 'target' in parameter.type ? parameter.type.target.bare : voidType;
  const catchesAll = caught === cx.fileScope.findTag('exception_t')?.type;
  if (!catchesAll && !isException(caught) && parameter.type.kind !== 'error') {
    cx.error(
      node.parameter,
      'not-an-exception',
      `a handler takes a pointer to an exception type, not ${spellType(parameter.type)}`,
    );
  } else if (caught.isPolymorphic) {
    cx.error(node.parameter, 'unsupported', `catching the polymorphic type ${spellType(caught)} is not supported`);
  }
  const condition = resolveTest(cx, undefined, node.condition);
  return {
    isResumption: node.isResumption,
    exception: catchesAll ? undefined : caught,
    parameter,
    condition,
    body: resolveBlock(cx, node.body),
  };
}
