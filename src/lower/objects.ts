// Places in memory: addresses, members, elements, and stores of raw bits.
import type * as Core from '../resolve/core/index.js';
import type { Entity } from '../types/entities.js';
import { arrayOf, decay, pointerTo, recordType, voidType } from '../types/intern.js';
import { sizeOf } from '../types/layout.js';
import { isConst } from '../types/predicates.js';
import type { RecordType, TupleType, Type } from '../types/type.js';
import { isBoxed } from './boxing.js';
import { withoutConst } from './c-types.js';
import { concatenate } from './code.js';
import type { Lowering } from './context.js';
import { lowerExpression, lowerOperand, objectAt, symbolText } from './expressions.js';
import { measure, offsetText } from './layout.js';

export function isLvalue(expression: Core.Expression): boolean {
  switch (expression.kind) {
    case 'Name':
      return expression.symbol.kind !== 'enumerator';
    case 'Constant':
      return expression.type.kind === 'array';
    case 'Dereference':
    case 'Subscript':
    case 'Temporary':
    case 'Literal':
      return true;
    case 'Member':
    case 'TupleElement':
      return isBoxed(expression.object.type) || isLvalue(expression.object);
    case 'Sequence':
      return expression.expressions.slice(-1).some(isLvalue);
    default:
      return false;
  }
}

/** Like `lowerOperand`, but a `Sequence` stays an lvalue, which C's comma would not. */
export function lowerLvalue(cx: Lowering, expression: Core.Expression): string {
  if (hasLostConst(expression)) return objectAt(cx, lowerAddress(cx, expression), expression.type);
  const needsDetour = expression.kind === 'Sequence' && !isBoxed(expression.type) && isLvalue(expression);
  return needsDetour ? `(*${lowerAddress(cx, expression)})` : lowerOperand(cx, expression);
}

/** Whether a cast to a reference has made a constant object writable. */
function hasLostConst(expression: Core.Expression): boolean {
  if (isConst(expression.type)) return false;
  if (expression.kind === 'Name') return isConst(expression.symbol.type);
  if (expression.kind !== 'Dereference') return false;
  const { operand } = expression;
  if (operand.kind === 'AddressOf') return isConst(operand.operand.type) || hasLostConst(operand.operand);
  const pointer = operand.kind === 'Name' ? operand.symbol.type : operand.type;
  return 'target' in pointer && isConst(pointer.target);
}

/** A unary expression. A value that is not in memory is put there until the end of the enclosing C block. */
export function lowerAddress(cx: Lowering, expression: Core.Expression): string {
  const { type } = expression;
  if (expression.kind === 'Dereference' && type.kind !== 'function') {
    const pointer = lowerOperand(cx, expression.operand);
    return expression.operand.type.kind === 'array' ? `(${pointer} + 0)` : pointer;
  }
  if (isBoxed(type)) return lowerOperand(cx, expression);
  if (type.kind === 'function') return `&${lowerOperand(cx, expression)}`;
  if (!isLvalue(expression)) return copyInMemory(cx, lowerExpression(cx, expression), type);
  if (expression.kind !== 'Sequence') return `&${lowerOperand(cx, expression)}`;
  const { expressions } = expression;
  const lower = (each: Core.Expression, index: number): string =>
    index === expressions.length - 1 ? lowerAddress(cx, each) : lowerExpression(cx, each);
  return `(${concatenate(expressions.map(lower), ', ')})`;
}

export function boundAddress(cx: Lowering, symbol: Entity): string {
  return `(void *)${isBoxed(symbol.type) ? '' : '&'}${symbolText(cx, symbol)}`;
}

/** The address of a copy of a value that is not boxed. */
export function copyInMemory(cx: Lowering, value: string, type: Type): string {
  if (type.kind === 'array') return `(${cx.types.spell(pointerTo(type))})${value}`;
  return `((${cx.types.declare(arrayOf(decay(type).canonical, 1))}){ ${value} })`;
}

export function lowerPart(cx: Lowering, object: Core.Expression, part: Entity | number, type: Type): string {
  const whole = object.type as RecordType | TupleType;
  if (isBoxed(whole)) return partAt(cx, lowerOperand(cx, object), whole, part, type);
  const name = typeof part === 'number' ? `_${part}` : cx.types.memberName(part);
  cx.types.complete(whole);
  return object.kind === 'Dereference'
    ? `${lowerOperand(cx, object.operand)}->${name}`
    : `${lowerLvalue(cx, object)}.${name}`;
}

/** A member or an element of the boxed object at an address. */
export function partAt(
  cx: Lowering,
  address: string,
  whole: RecordType | TupleType,
  part: Entity | number,
  type: Type,
): string {
  if (
    whole.kind === 'record' &&
    typeof part !== 'number' &&
    part.bitWidth !== undefined &&
    sizeOf(whole) !== undefined
  ) {
    // The layout is the same for all arguments, so any instance can say where the bits are.
    const standIn = recordType(
      whole.record,
      whole.typeArguments.map((each) => (each.isPolymorphic ? voidType : each)),
    );
    return `${objectAt(cx, address, standIn)}.${cx.types.memberName(part)}`;
  }
  return objectAt(cx, `((char *)${address} + ${offsetText(cx, whole, part)})`, type);
}

export function lowerSubscript(cx: Lowering, { object, index, type }: Core.Subscript): string {
  const base = object.type.kind === 'array' ? lowerLvalue(cx, object) : lowerOperand(cx, object);
  const stride = strideOf(cx, object.type);
  if (stride === undefined) return `${base}[${lowerExpression(cx, index)}]`;
  return objectAt(cx, `((char *)${base} + ${scaledStep(lowerOperand(cx, index), stride)})`, type);
}

/** The size of what a pointer or an array steps over, if C cannot know it. Otherwise it lets C know it. */
export function strideOf(cx: Lowering, type: Type): string | undefined {
  const element = type.kind === 'array' ? type.element : 'target' in type ? type.target : undefined;
  if (!element) return undefined;
  if (isBoxed(element)) return measure(cx, element, 'size');
  cx.types.complete(element);
  return undefined;
}

export function scaledStep(count: string, stride: string): string {
  return `(long)${count} * (long)${stride}`;
}

/** Stores raw bits, also to a `const` object or an array. */
export function moveInto(cx: Lowering, target: Core.Expression, value: Core.Expression): string {
  return store(cx, lowerWritable(cx, target), target.type, value);
}

/** `target` is an lvalue of `type`, or its address if that is boxed. A boxed store yields the address. */
export function store(cx: Lowering, target: string, type: Type, value: Core.Expression): string {
  if (!isBoxed(type) && type.kind !== 'array' && type.kind !== 'va_list')
    return `${target} = ${lowerExpression(cx, value)}`;
  const size = measure(cx, type, 'size');
  const source = isBoxed(value.type) || type.kind === 'va_list' ? lowerExpression(cx, value) : lowerAddress(cx, value);
  if (value.kind !== 'Constant') return `__builtin_memmove(${target}, ${source}, ${size})`;
  const length = `sizeof(${value.text})`;
  return `__builtin_memcpy(__builtin_memset(${target}, 0, ${size}), ${source}, ${length} < ${size} ? ${length} : ${size})`;
}

function lowerWritable(cx: Lowering, target: Core.Expression): string {
  const isPart = target.kind === 'Member' || target.kind === 'TupleElement';
  if (isPart && !isBoxed(target.object.type) && isConst(target.object.type)) {
    const name = target.kind === 'Member' ? cx.types.memberName(target.member) : `_${target.index}`;
    return `${lowerWritable(cx, target.object)}.${name}`;
  }
  const isBitField = target.kind === 'Member' && target.member.bitWidth !== undefined;
  if (isBoxed(target.type) || isBitField || !isConst(target.type)) return lowerLvalue(cx, target);
  return objectAt(cx, lowerAddress(cx, target), withoutConst(target.type));
}
