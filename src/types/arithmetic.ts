// The arithmetic types of an LP64 target with a signed `char`, such as x86-64 Linux.
import { makeArithmeticType } from './intern.js';
import type { ArithmeticType } from './type.js';

const byName = new Map<string, ArithmeticType>();

function define(
  name: string,
  family: ArithmeticType['family'],
  isSigned: boolean,
  rank: number,
  size: number,
): ArithmeticType {
  const type = makeArithmeticType({ name, family, isSigned, rank, size });
  byName.set(name, type);
  return type;
}

function defineFloating(name: string, rank: number, size: number): ArithmeticType {
  define(`${name} _Complex`, 'complex', true, rank, size * 2);
  return define(name, 'floating', true, rank, size);
}

export const boolType = define('_Bool', 'integer', false, 0, 1);
export const charType = define('char', 'integer', true, 1, 1);
export const signedCharType = define('signed char', 'integer', true, 1, 1);
export const unsignedCharType = define('unsigned char', 'integer', false, 1, 1);
export const shortType = define('short', 'integer', true, 2, 2);
export const unsignedShortType = define('unsigned short', 'integer', false, 2, 2);
export const intType = define('int', 'integer', true, 3, 4);
export const unsignedType = define('unsigned int', 'integer', false, 3, 4);
export const longType = define('long', 'integer', true, 4, 8);
export const unsignedLongType = define('unsigned long', 'integer', false, 4, 8);
export const longLongType = define('long long', 'integer', true, 5, 8);
export const unsignedLongLongType = define('unsigned long long', 'integer', false, 5, 8);
export const int128Type = define('__int128', 'integer', true, 6, 16);
export const unsignedInt128Type = define('unsigned __int128', 'integer', false, 6, 16);

defineFloating('_Float16', 0, 2);
defineFloating('_Float32', 1, 4);
export const floatType = defineFloating('float', 2, 4);
defineFloating('_Float32x', 3, 8);
defineFloating('_Float64', 4, 8);
export const doubleType = defineFloating('double', 5, 8);
defineFloating('_Float64x', 6, 16);
define('__float80', 'floating', true, 7, 16);
export const longDoubleType = defineFloating('long double', 8, 16);
define('__float128', 'floating', true, 9, 16);
defineFloating('_Float128', 10, 16);

export const sizeType = unsignedLongType;
export const ptrdiffType = longType;

export const arithmeticTypes: readonly ArithmeticType[] = [...byName.values()];

export function arithmeticTypeNamed(name: string): ArithmeticType | undefined {
  return byName.get(name);
}
