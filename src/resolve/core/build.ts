// Makes core expressions.
import type { Token } from '../../preprocess/token.js';
import { intType } from '../../types/arithmetic.js';
import { Entity } from '../../types/entities.js';
import { pointerTo, voidType } from '../../types/intern.js';
import { memberType } from '../../types/substitute.js';
import type { Type } from '../../types/type.js';
import type { Block, Expression } from './index.js';

export function constant(text: string | number | bigint, at: Token, type: Type = intType): Expression {
  return { kind: 'Constant', text: String(text), type, at };
}

export function named(symbol: Entity, at: Token): Expression {
  return { kind: 'Name', symbol, type: symbol.type, at };
}

export function cast(operand: Expression, type: Type): Expression {
  return { kind: 'Cast', operand, type, at: operand.at };
}

export function binary(operator: string, left: Expression, right: Expression, type: Type = intType): Expression {
  return { kind: 'Binary', operator, left, right, type, at: left.at };
}

/** The store of a constructor. */
export function store(left: Expression, right: Expression): Expression {
  return { kind: 'Assign', operator: '=', left, right, isInitialization: true, type: voidType, at: left.at };
}

export function dereference(operand: Expression, type: Type): Expression {
  return { kind: 'Dereference', operand, type, at: operand.at };
}

/** The object that a reference, or a reference to one, stands for. Anything else is itself. */
export function referent(expression: Expression): Expression {
  return expression.type.kind === 'reference' ? referent(dereference(expression, expression.type.target)) : expression;
}

/** The address of what a reference stands for is the stored pointer itself, which is an lvalue. */
export function addressOf(operand: Expression): Expression {
  if (operand.kind === 'Dereference' && operand.operand.type.kind === 'reference') {
    return { ...operand.operand, type: pointerTo(operand.type) };
  }
  return { kind: 'AddressOf', operand, type: pointerTo(operand.type), at: operand.at };
}

export function memberOf(object: Expression, member: Entity): Expression {
  const type = object.type.kind === 'record' ? memberType(object.type, member) : member.type;
  return { kind: 'Member', object, member, type, at: object.at };
}

export function elementOf(object: Expression, index: number): Expression {
  const type = object.type.kind === 'tuple' ? object.type.elements[index] : object.type;
  return { kind: 'TupleElement', object, index, type, at: object.at };
}

export function subscript(object: Expression, index: Expression): Expression {
  const whole = object.type;
  const type = whole.kind === 'array' ? whole.element : whole.kind === 'pointer' ? whole.target : whole;
  return { kind: 'Subscript', object, index, type, at: object.at };
}

/** Evaluates `setup`, then `value`. */
export function after(setup: readonly Expression[], value: Expression): Expression {
  if (setup.length === 0) return value;
  if (value.kind === 'Dereference') return dereference(after(setup, value.operand), value.type);
  return { kind: 'Sequence', expressions: [...setup, value], type: value.type, at: value.at };
}

/** Steps whose values are not used; none, if there is nothing to do. */
export function steps(all: readonly (Expression | undefined)[]): Expression | undefined {
  const expressions = all.filter((step): step is Expression => step !== undefined && !isNothing(step));
  if (expressions.length <= 1) return expressions[0];
  return { kind: 'Sequence', expressions, type: voidType, at: expressions[0].at };
}

/** Makes a step a full expression, so that its temporaries end with it. */
export function onItsOwn(step: Expression): Expression {
  const { at } = step;
  const body: Block = { kind: 'Block', items: [{ kind: 'Evaluate', expression: step, at }], at };
  return { kind: 'StatementValue', body, type: voidType, at };
}

export function nothing(at: Token): Expression {
  return { kind: 'Sequence', expressions: [], type: voidType, at };
}

function isNothing(expression: Expression): boolean {
  return expression.kind === 'Sequence' && expression.expressions.length === 0;
}

/** A local that the source does not name. */
export function hiddenVariable(type: Type, role = 'temporary'): Entity {
  const variable = new Entity('variable', `_${role}`, type);
  variable.storage = 'automatic';
  variable.language = 'cforall';
  return variable;
}

export function temporary(value: Expression, type: Type = value.type): Expression & { kind: 'Temporary' } {
  const symbol = hiddenVariable(type);
  return { kind: 'Temporary', symbol, value, construct: undefined, destroy: undefined, type, at: value.at };
}

export function isLvalue(expression: Expression): boolean {
  switch (expression.kind) {
    case 'Name':
      return expression.symbol.kind !== 'enumerator';
    case 'Member':
    case 'TupleElement':
      return isLvalue(expression.object);
    case 'Sequence':
      return expression.type.kind !== 'void' && isLvalue(expression.expressions[expression.expressions.length - 1]);
    default:
      return ['Dereference', 'Subscript', 'Temporary', 'Literal'].includes(expression.kind);
  }
}

/** An expression that can be used many times for the same object, once what is added to `setup` has run. */
export function hold(expression: Expression, setup: Expression[]): Expression {
  if (expression.kind === 'Name' || expression.kind === 'Constant') return expression;
  if (expression.kind === 'Member' || expression.kind === 'TupleElement') {
    return { ...expression, object: hold(expression.object, setup) };
  }
  const byAddress = expression.kind !== 'Temporary' && isLvalue(expression);
  const held = expression.kind === 'Temporary' ? expression : temporary(byAddress ? addressOf(expression) : expression);
  setup.push(held);
  const name = named(held.symbol, expression.at);
  return byAddress ? dereference(name, expression.type) : name;
}
