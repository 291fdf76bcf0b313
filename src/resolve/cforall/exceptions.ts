import type { CatchClause, ThrowStatement, TryStatement } from '../../syntax/nodes.js';
import { closest } from '../../syntax/traverse.js';
import { functionOf, referenceTo, unqualified, voidType } from '../../types/intern.js';
import { spellType } from '../../types/spelling.js';
import type * as core from '../core/index.js';
import { resolveParameter } from '../declarations/declarators.js';
import { satisfy } from './assertions.js';
import type { CforallContext } from './context.js';
import { boundObject } from './conversions.js';
import { interpret } from './expressions.js';
import { resolveTest } from './loops.js';
import { failure, spellTypes } from './messages.js';
import { pickAny } from './select.js';
import { resolveBlock } from './statements.js';
import { isBaseException, isException, typeIdOf } from './virtual.js';

export function resolveThrow(cx: CforallContext, node: ThrowStatement): core.Throw {
  const { value, isResumption, first: at } = node;
  if (!value) {
    if (!closest(node, 'CatchClause'))
      throw failure(node, 'misplaced-jump', 'only a handler can raise its exception again');
    return { kind: 'Throw', isResumption, raised: undefined, at };
  }
  const all = interpret(cx, value);
  const exceptions = all.filter(
    ({ type }) => type.kind === 'variable' || isBaseException(cx, type) || isException(type),
  );
  if (exceptions.length === 0) throw failure(value, 'not-an-exception', `${spellTypes(all)} is not an exception type`);
  const winner = pickAny(exceptions, value);
  const type = unqualified(winner.type);
  const handler = isResumption ? 'defaultResumptionHandler' : 'defaultTerminationHandler';
  const signature = functionOf(voidType, [referenceTo(type)]);
  const fallback = satisfy(cx, handler, signature, node);
  if (!fallback)
    throw failure(node, 'no-match', `this needs ${spellType(signature, handler)}, and no single one is visible here`);
  return { kind: 'Throw', isResumption, raised: { object: boundObject(winner, type), fallback }, at };
}

export function resolveTry(cx: CforallContext, node: TryStatement): core.Try {
  const body = resolveBlock(cx, node.body);
  const handlers = node.handlers.map((clause) => cx.inScope('block', () => resolveHandler(cx, clause)));
  return { kind: 'Try', body, handlers, finalizer: node.finalizer && resolveBlock(cx, node.finalizer), at: node.first };
}

function resolveHandler(cx: CforallContext, node: CatchClause): core.Handler {
  const parameter = (node.parameter.symbol = resolveParameter(cx, node.parameter, true));
  if (parameter.name) cx.scope.add(parameter);
  const caught = parameter.type.kind === 'pointer' ? parameter.type.target.bare : voidType;
  if (!isBaseException(cx, caught) && !isException(caught) && parameter.type.kind !== 'error') {
    cx.error(
      node.parameter,
      'not-an-exception',
      `a handler takes a pointer to an exception type, not ${spellType(parameter.type)}`,
    );
  }
  const condition = resolveTest(cx, undefined, node.condition);
  return {
    isResumption: node.isResumption,
    typeId: isException(caught) ? cx.attempt(node.parameter, () => typeIdOf(cx, caught, node.parameter)) : undefined,
    parameter,
    condition,
    body: resolveBlock(cx, node.body),
  };
}
