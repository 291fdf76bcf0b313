import type { BlockItem, Expression, ForStatement, IfStatement, Statement, ValueRange } from '../../syntax/nodes.js';
import { calledType } from '../../types/predicates.js';
import type { CContext } from './context.js';
import { convertTo, requireScalar } from './conversions.js';
import { resolveDeclaration } from './declarations.js';
import { typeExpression } from './expressions.js';
import { promotedTypeOf } from './operands.js';

export function resolveBlockItem(cx: CContext, item: BlockItem): void {
  switch (item.kind) {
    case 'Declaration':
    case 'FunctionDefinition':
    case 'StaticAssertion':
    case 'LocalLabelDeclaration':
    case 'Pragma':
    case 'TraitDefinition':
      return resolveDeclaration(cx, item);
    default:
      return resolveStatement(cx, item);
  }
}

/** A statement's last part is resolved in this loop, so that chains of `else if` or of labels may be of any length. */
export function resolveStatement(cx: CContext, statement: Statement): void {
  let next: Statement | undefined = statement;
  while (next) next = resolveHead(cx, next);
}

/** Resolves all but the statement's last part, and returns that. */
function resolveHead(cx: CContext, node: Statement): Statement | undefined {
  switch (node.kind) {
    case 'Block':
      cx.inScope('block', () => node.items.forEach((item) => resolveBlockItem(cx, item)));
      break;
    case 'ExpressionStatement':
      typeExpression(cx, node.expression);
      break;
    case 'IfStatement':
      resolveCondition(cx, node.condition);
      resolveStatement(cx, node.consequent);
      return node.alternate;
    case 'SwitchStatement':
      typeExpression(cx, node.condition);
      node.condition.convertedTo = promotedTypeOf(node.condition);
      return node.body;
    case 'CaseStatement':
      for (const value of node.values.flatMap(boundsOf)) typeExpression(cx, value);
      return node.body;
    case 'LabeledStatement':
      cx.labels.define(node);
      return node.body;
    case 'WhileStatement':
      resolveCondition(cx, node.condition);
      return node.body;
    case 'DoStatement':
      resolveStatement(cx, node.body);
      resolveCondition(cx, node.condition);
      break;
    case 'ForStatement':
      cx.inScope('block', () => resolveFor(cx, node));
      break;
    case 'GotoStatement':
      cx.labels.use(node.label);
      break;
    case 'ComputedGotoStatement':
      typeExpression(cx, node.target);
      break;
    case 'ReturnStatement':
      if (node.value) resolveResult(cx, node.value);
      break;
    case 'AsmStatement':
      for (const { value } of [...node.outputs, ...node.inputs]) typeExpression(cx, value);
      for (const label of node.labels) cx.labels.use(label);
      break;
    case 'EmptyStatement':
    case 'BreakStatement':
    case 'ContinueStatement':
      break;
    default:
      cx.error(node, 'not-c', 'this statement is not C');
  }
  return undefined;
}

function boundsOf(value: Expression | ValueRange): Expression[] {
  return value.kind === 'ValueRange' ? [value.low, value.high] : [value];
}

function resolveCondition(cx: CContext, condition: IfStatement['condition']): void {
  if (!condition) return;
  typeExpression(cx, condition);
  requireScalar(cx, condition);
}

function resolveFor(cx: CContext, { initializer, condition, step, body }: ForStatement): void {
  if (initializer?.kind === 'Declaration') resolveDeclaration(cx, initializer);
  else if (initializer) typeExpression(cx, initializer);
  resolveCondition(cx, condition);
  if (step) typeExpression(cx, step);
  resolveStatement(cx, body);
}

/** gcc only warns about a value that a `void` function returns. */
function resolveResult(cx: CContext, value: Expression): void {
  typeExpression(cx, value);
  const result = cx.owner && calledType(cx.owner.symbol.type)?.result;
  if (result?.kind === 'void') value.convertedTo = result;
  else if (result) convertTo(cx, value, result);
}
