// C's integer promotions and usual arithmetic conversions.
import { arithmeticTypeNamed, arithmeticTypes, doubleType, floatType, intType, unsignedType } from './arithmetic.js';
import { decay } from './intern.js';
import { isBool } from './predicates.js';
import type { ArithmeticType, Type } from './type.js';

/** The plain arithmetic type that holds a value of this type, if any does. */
export function arithmeticTypeOf(type: Type): ArithmeticType | undefined {
  if (type.kind === 'arithmetic') return type.bare as ArithmeticType;
  if (type.kind === 'enum') return arithmeticTypeOf(type.enumeration.underlying);
  return type.kind === 'zero' || type.kind === 'one' ? intType : undefined;
}

/** The integer promotions. Other types only decay, and a type that stays as it is keeps its typedef name. */
export function promote(type: Type, bitWidth?: number): Type {
  const arithmetic = arithmeticTypeOf(type);
  if (arithmetic?.family !== 'integer') return decay(type);
  if (arithmetic.rank < intType.rank || (bitWidth !== undefined && bitWidth < 32)) return intType;
  if (bitWidth === 32) return arithmetic.isSigned ? intType : unsignedType;
  return type.kind === 'arithmetic' ? decay(type) : arithmetic;
}

/** What an argument becomes where no parameter gives it a type. */
export function promoteArgument(type: Type, bitWidth?: number): Type {
  return type.bare === floatType ? doubleType : promote(type, bitWidth);
}

export function unsignedVersionOf(type: ArithmeticType): ArithmeticType {
  const isMatch = (other: ArithmeticType): boolean =>
    other.family === 'integer' && other.rank === type.rank && !other.isSigned;
  return arithmeticTypes.find(isMatch) ?? type;
}

/** The type of each part of a complex number; any other type itself. */
export function realTypeOf(type: ArithmeticType): ArithmeticType {
  return arithmeticTypeNamed(type.name.replace(' _Complex', '')) ?? type;
}

export function complexTypeOf(type: ArithmeticType): ArithmeticType | undefined {
  return arithmeticTypeNamed(`${realTypeOf(type).name} _Complex`);
}

/** The plain type in which C computes with two operands. None unless both are arithmetic. */
export function usualConversions(left: Type, right: Type): ArithmeticType | undefined {
  const a = arithmeticTypeOf(promote(left));
  const b = arithmeticTypeOf(promote(right));
  if (!a || !b) return undefined;
  if (a === b) return a;
  if (a.family === 'integer' && b.family === 'integer') return commonInteger(a, b);
  if (a.family === 'integer' || b.family === 'integer') return a.family === 'integer' ? b : a;
  const wider = a.rank >= b.rank ? a : b;
  return a.family === 'complex' || b.family === 'complex' ? (complexTypeOf(wider) ?? wider) : wider;
}

function commonInteger(a: ArithmeticType, b: ArithmeticType): ArithmeticType {
  if (a.isSigned === b.isSigned) return a.rank > b.rank ? a : b;
  const [signed, unsigned] = a.isSigned ? [a, b] : [b, a];
  if (unsigned.rank >= signed.rank) return unsigned;
  return signed.size > unsigned.size ? signed : unsignedVersionOf(signed);
}

/** The value that results from converting an integer to an integer type. */
export function wrapInteger(value: bigint, type: ArithmeticType): bigint {
  if (isBool(type)) return value === 0n ? 0n : 1n;
  return type.isSigned ? BigInt.asIntN(type.size * 8, value) : BigInt.asUintN(type.size * 8, value);
}
