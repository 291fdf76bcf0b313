// The classes of types that C's rules speak of. `zero_t`, `one_t` and C enumerations count as integers.
import { qualifiersOf } from './intern.js';
import { Qualifier, type ArithmeticType, type FunctionType, type Type } from './type.js';

export function isCEnum(type: Type): boolean {
  return type.kind === 'enum' && type.enumeration.flavour === 'c';
}

export function isInteger(type: Type): boolean {
  if (type.kind === 'arithmetic') return type.family === 'integer';
  return type.kind === 'zero' || type.kind === 'one' || isCEnum(type);
}

export function isBool(type: Type): boolean {
  return type.kind === 'arithmetic' && type.name === '_Bool';
}

/** Real floating types only. */
export function isFloating(type: Type): boolean {
  return type.kind === 'arithmetic' && type.family === 'floating';
}

export function isComplex(type: Type): boolean {
  return type.kind === 'arithmetic' && type.family === 'complex';
}

export function isArithmetic(type: Type): boolean {
  return type.kind === 'arithmetic' || isInteger(type);
}

export function isScalar(type: Type): boolean {
  return type.kind === 'pointer' || type.kind === 'enum' || isArithmetic(type);
}

/** `char`, `signed char` or `unsigned char`. */
export function isCharacter(type: Type): boolean {
  return type.kind === 'arithmetic' && type.family === 'integer' && type.rank === 1;
}

/** Whatever a list in braces fills piece by piece, unions included. */
export function isAggregate(type: Type): boolean {
  return type.kind === 'array' || type.kind === 'record' || type.kind === 'tuple' || type.kind === 'vector';
}

export function isVoidPointer(type: Type): boolean {
  return type.kind === 'pointer' && type.target.kind === 'void';
}

export function isFunctionPointer(type: Type): boolean {
  return type.kind === 'pointer' && type.target.kind === 'function';
}

/** The function that a value of this type calls, directly or as a pointer. */
export function calledType(type: Type): FunctionType | undefined {
  const target = type.kind === 'pointer' ? type.target : type;
  return target.kind === 'function' ? target : undefined;
}

export function isConst(type: Type): boolean {
  return (qualifiersOf(type) & Qualifier.const) !== 0;
}

export function isVolatile(type: Type): boolean {
  return (qualifiersOf(type) & Qualifier.volatile) !== 0;
}

export function isAtomic(type: Type): boolean {
  return (qualifiersOf(type) & Qualifier.atomic) !== 0;
}

/** Whether an object of this type has a size, at least at run time. */
export function isComplete(type: Type): boolean {
  switch (type.kind) {
    case 'void':
    case 'function':
    case 'dimension':
      return false;
    case 'array':
      return type.length !== undefined && isComplete(type.element);
    case 'record':
      return type.record.members !== undefined;
    case 'tuple':
      return type.elements.every(isComplete);
    case 'variable':
      return type.parameter.isSized;
    default:
      return true;
  }
}

/** An array whose size an expression gives at run time, in any dimension. */
export function isVariableLength(type: Type): boolean {
  if (type.kind !== 'array') return false;
  return (typeof type.length === 'object' && type.length.kind !== 'variable') || isVariableLength(type.element);
}

/** A variable-length array, or a type derived from one. */
export function isVariablyModified(type: Type): boolean {
  if (type.kind === 'pointer' || type.kind === 'reference') return isVariablyModified(type.target);
  return type.kind === 'array' && (isVariableLength(type) || isVariablyModified(type.element));
}

/** The least and the greatest value of an integer type, or of a bit-field of that type. */
export function integerRange(type: ArithmeticType, width = isBool(type) ? 1 : type.size * 8): [bigint, bigint] {
  const count = 1n << BigInt(width);
  return type.isSigned ? [-count / 2n, count / 2n - 1n] : [0n, count - 1n];
}
