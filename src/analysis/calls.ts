// The parts of a call, whichever way it is written.
import type { CallExpression, Expression, Node } from '../syntax/nodes.js';
import { skipParens } from '../syntax/traverse.js';
import type { Entity } from '../types/entities.js';
import type { FunctionType, Type } from '../types/type.js';

/** The expression together with the parentheses around it. */
export function withParens(expression: Expression): Expression {
  let outer = expression;
  while (outer.parent?.kind === 'ParenExpression') outer = outer.parent;
  return outer;
}

/** The variable or parameter that an expression is, parentheses aside. */
export function variableOf(expression: Expression): Entity | undefined {
  const inner = skipParens(expression);
  const symbol = inner.kind === 'Identifier' ? inner.symbol : undefined;
  return symbol?.kind === 'variable' || symbol?.kind === 'parameter' ? symbol : undefined;
}

/** Whether the variable lives in a call's frame. */
export function isAutomatic(variable: Entity): boolean {
  if (variable.kind === 'parameter') return true;
  const isInFrame = variable.storage !== 'static' && variable.storage !== 'extern';
  return variable.kind === 'variable' && variable.owner !== undefined && isInFrame;
}

/** The call in which this expression names the function. */
export function callThrough(callee: Expression): CallExpression | undefined {
  const outer = withParens(callee);
  return outer.parent?.kind === 'CallExpression' && outer.parent.callee === outer ? outer.parent : undefined;
}

/** The function that a node calls by name: an ordinary call, or in Cforall an operator, constructor or destructor. */
export function calleeOf(node: Node): Entity | undefined {
  let symbol: Entity | undefined;
  if (node.kind === 'CallExpression' || node.kind === 'PostfixCallExpression') {
    const callee = skipParens(node.callee);
    if (callee.kind === 'Identifier') symbol = callee.symbol;
  } else if (operandsOf(node).length > 0) symbol = (node as Expression).symbol;
  return symbol?.kind === 'function' ? symbol : undefined;
}

/** Whether the node runs a function, named or not. */
export function isCall(node: Node): boolean {
  const { kind } = node;
  if (kind === 'CallExpression' || kind === 'PostfixCallExpression' || kind === 'LifetimeCallExpression') return true;
  return calleeOf(node) !== undefined;
}

/** What a call passes, or an operator would pass if it were a function. */
export function operandsOf(node: Node): readonly Node[] {
  switch (node.kind) {
    case 'CallExpression':
      return node.arguments;
    case 'LifetimeCallExpression':
      return [node.object, ...node.arguments];
    case 'SubscriptExpression':
      return [node.object, ...node.indexes];
    case 'BinaryExpression':
    case 'AssignmentExpression':
      return [node.left, node.right];
    case 'UnaryExpression':
    case 'PostfixExpression':
    case 'PostfixCallExpression':
      return [node.operand];
    default:
      return [];
  }
}

export function calleeTypeOf(call: Node): FunctionType | undefined {
  const type: Type | undefined =
    calleeOf(call)?.type ?? (call.kind === 'CallExpression' ? call.callee.type : undefined);
  const target = type?.kind === 'pointer' ? type.target : type;
  return target?.kind === 'function' ? target : undefined;
}

/** The position of the parameter that receives an operand. None if a tuple spreads at or before it. */
export function parameterPositionOf(call: Node, operand: Node): number | undefined {
  const operands = operandsOf(call);
  const position = operands.indexOf(operand);
  const spreads = operands.slice(0, position + 1).some((each) => (each as Expression).type?.kind === 'tuple');
  return position < 0 || spreads ? undefined : position;
}
