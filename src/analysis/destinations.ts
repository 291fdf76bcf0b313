// Where the value of an expression is stored: by an assignment, an initializer, a call or a `return`.
import type { Expression, InitializerList, Node } from '../syntax/nodes.js';
import { closest, skipParens } from '../syntax/traverse.js';
import type { Entity } from '../types/entities.js';
import type { Type } from '../types/type.js';
import { calleeOf, calleeTypeOf, parameterPositionOf, withParens } from './calls.js';
import { remembered } from './collections.js';
import { itemsOf } from './initializer-items.js';

export interface Destination {
  readonly type: Type;
  /** The variable or member, if it is stored to as a whole; or the function that returns or is given the value. */
  readonly entity: Entity | undefined;
  /** For an argument, which parameter of the function takes it. */
  readonly position?: number;
}

const itemsOfList = new WeakMap<InitializerList, Map<Expression, Destination>>();

/** None for an operand, a condition, or an argument that `...` takes. */
export function destinationOf(expression: Expression): Destination | undefined {
  const value = withParens(expression);
  const parent = value.parent as Node;
  switch (parent.kind) {
    case 'AssignmentExpression':
      if (parent.right !== value || (parent.operator !== '=' && parent.operator !== '@=')) return undefined;
      return { type: parent.left.type, entity: objectNamedBy(parent.left) };
    case 'InitDeclarator':
      return parent.initializer === value ? { type: parent.type, entity: parent.symbol } : undefined;
    case 'InitializerList':
      return destinationsIn(parent).get(value);
    case 'DesignatedInitializer':
      return destinationsIn(parent.parent as InitializerList).get(value);
    case 'ReturnStatement': {
      const entity = closest(parent, 'FunctionDefinition')?.symbol;
      return entity?.type.kind === 'function' ? { type: entity.type.result, entity } : undefined;
    }
    case 'CallExpression': {
      const position = parameterPositionOf(parent, value);
      const type = position === undefined ? undefined : calleeTypeOf(parent)?.parameters[position];
      return type && { type, entity: calleeOf(parent), position };
    }
    default:
      return undefined;
  }
}

/** The destination of each expression in a list in braces, without those of the lists inside it. */
export function destinationsIn(list: InitializerList): ReadonlyMap<Expression, Destination> {
  return remembered(itemsOfList, list, () => {
    const items = new Map<Expression, Destination>();
    for (const { value, target, path } of itemsOf(list)) {
      const step = path.at(-1);
      if (value.kind !== 'InitializerList')
        items.set(value, { type: target, entity: typeof step === 'number' ? undefined : step });
    }
    return items;
  });
}

/** The variable, parameter or member that an expression is, parentheses aside. */
export function objectNamedBy(expression: Expression): Entity | undefined {
  const inner = skipParens(expression);
  const symbol =
    inner.kind === 'MemberExpression' ? inner.member.symbol : inner.kind === 'Identifier' ? inner.symbol : undefined;
  return symbol?.kind === 'variable' || symbol?.kind === 'parameter' || symbol?.kind === 'member' ? symbol : undefined;
}
