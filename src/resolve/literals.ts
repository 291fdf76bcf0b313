// The types and values of literals. Each also gets its `cText`: the same literal, of the same type, in GNU C.
import type { Token } from '../preprocess/token.js';
import { toByteText, type Dialect } from '../source/file.js';
import {
  arithmeticTypeNamed,
  charType,
  int128Type,
  intType,
  longLongType,
  longType,
  shortType,
  signedCharType,
  unsignedShortType,
  unsignedType,
} from '../types/arithmetic.js';
import { arrayOf, oneType, pointerTo, voidType, zeroType } from '../types/intern.js';
import { integerRange } from '../types/predicates.js';
import { complexTypeOf, unsignedVersionOf, wrapInteger } from '../types/promotions.js';
import type { ArithmeticType, ArrayType, Type } from '../types/type.js';

export interface NumberValue {
  /** Cforall's `0p` has `void *` here, although it converts to any pointer. */
  readonly type: Type;
  /** A `number` for a floating or an imaginary literal. */
  readonly value: bigint | number;
  readonly cText: string;
}

export interface CharacterValue {
  readonly type: Type;
  readonly value: bigint;
  readonly cText: string;
}

export interface StringValue {
  readonly type: ArrayType;
  /** The elements, unsigned and without the terminating zero. */
  readonly units: number[];
  readonly cText: string;
}

const integerPattern = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)((?:[a-z][a-z\d]*)?)$/i;
const decimalFloatPattern = /^((?:\d*\.\d+|\d+\.)(?:e[+-]?\d+)?|\d+e[+-]?\d+)([a-z\d]*)$/i;
const hexFloatPattern = /^(0x([\da-f]*)\.?([\da-f]*)p([+-]?\d+))([a-z\d]*)$/i;

const cLengths = new Map([
  ['', [intType, longType, longLongType]],
  ['l', [longType, longLongType]],
  ['ll', [longLongType]],
]);

const cforallLengths = new Map([
  ['hh', signedCharType],
  ['h', shortType],
  ['n', intType],
  ['z', unsignedVersionOf(longType)],
  ['l8', signedCharType],
  ['l16', shortType],
  ['l32', intType],
  ['l64', longType],
  ['l128', int128Type],
]);

const floatingSuffixes = new Map([
  ['', 'double'],
  ['d', 'double'],
  ['f', 'float'],
  ['l', 'long double'],
  ['w', '__float80'],
  ['f80', '__float80'],
  ['q', '__float128'],
]);

/** None if the text is no valid number in the dialect. */
export function readNumber(text: string, dialect: Dialect): NumberValue | undefined {
  if (dialect === 'cforall' && (text === '0' || text === '1'))
    return { type: text === '0' ? zeroType : oneType, value: BigInt(text), cText: text };
  const plain = dialect === 'cforall' ? text.replaceAll('_', '') : text;
  return readFloating(plain) ?? readInteger(plain, dialect);
}

function readInteger(text: string, dialect: Dialect): NumberValue | undefined {
  const [, digits, written] = integerPattern.exec(text) ?? [];
  if (digits === undefined) return undefined;
  const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  const suffix = written.toLowerCase();
  const isUnsigned = suffix.includes('u');
  const length = suffix.replace(/^u|u$/, '');

  const candidates = cLengths.get(length);
  if (candidates) {
    const type = firstThatHolds(value, candidates, isUnsigned, !digits.startsWith('0'));
    return { type, value: wrapInteger(value, type), cText: text };
  }
  if (/^[ij]$/.test(suffix)) return readFloating(`${value}.0i`);
  if (dialect === 'c') return undefined;
  if (suffix === 'p') return { type: pointerTo(voidType), value, cText: `((void *)${digits})` };
  const signed = cforallLengths.get(length);
  if (!signed) return undefined;
  const type = isUnsigned ? unsignedVersionOf(signed) : signed;
  const bits = value >> 64n ? `((unsigned __int128)${value >> 64n}u << 64 | ${BigInt.asUintN(64, value)}u)` : digits;
  return { type, value: wrapInteger(value, type), cText: `((${type.name})${bits})` };
}

function firstThatHolds(
  value: bigint,
  candidates: readonly ArithmeticType[],
  isUnsigned: boolean,
  isDecimal: boolean,
): ArithmeticType {
  for (const type of candidates) {
    const [, greatest] = integerRange(type);
    if (!isUnsigned && value <= greatest) return type;
    if ((isUnsigned || !isDecimal) && value <= greatest * 2n + 1n) return unsignedVersionOf(type);
  }
  return isDecimal && !isUnsigned ? int128Type : unsignedVersionOf(longLongType);
}

function readFloating(text: string): NumberValue | undefined {
  const hex = hexFloatPattern.exec(text);
  const match = hex ?? decimalFloatPattern.exec(text);
  if (!match || (hex && hex[2] + hex[3] === '')) return undefined;
  const value = hex ? Number(`0x${hex[2]}${hex[3]}`) * 2 ** (Number(hex[4]) - 4 * hex[3].length) : Number(match[1]);
  const suffix = match[match.length - 1].toLowerCase();
  const length = suffix.replace(/^[ij]|[ij]$/, '');
  const real = arithmeticTypeNamed(floatingSuffixes.get(length) ?? length.replace(/^f(?=\d)/, '_Float'));
  if (real?.family !== 'floating') return undefined;
  const isImaginary = length !== suffix;
  const type = isImaginary ? complexTypeOf(real) : real;
  const cSuffix = length === 'd' ? '' : length === 'f80' ? 'w' : length;
  const cText = cSuffix === length ? text : match[1] + cSuffix + (isImaginary ? 'i' : '');
  return type && { type, value: real.size === 4 ? Math.fround(value) : value, cText };
}

const simpleEscapes: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27, E: 27 };
const piecePattern = /\\(?:([0-7]{1,3})|x([\da-fA-F]+)|(u[\da-fA-F]{4}|U[\da-fA-F]{8})|([^]))|[^\\]+/g;
const cforallEscapePattern =
  /\\(?:[0-7](?:_?[0-7]){0,2}|x(?:_?[\da-fA-F])+|u(?:_?[\da-fA-F]){4}|U(?:_?[\da-fA-F]){8}|[^])/g;

interface Quoted {
  readonly prefix: string;
  readonly body: string;
  readonly cText: string;
}

/** Cforall allows `_` after a prefix and between the digits of an escape. */
function splitQuoted(text: string, dialect: Dialect): Quoted {
  const open = text.search(/['"]/);
  const prefix = text.slice(0, open).replace('_', '');
  let body = text.slice(open + 1, -1);
  if (dialect === 'cforall')
    body = body.replace(cforallEscapePattern, (escape) => (escape.length > 2 ? escape.replaceAll('_', '') : escape));
  return { prefix, body, cText: prefix + text[open] + body + text[open] };
}

function unitTypeOf(prefix: string): ArithmeticType {
  if (prefix === 'L') return intType;
  if (prefix === 'U') return unsignedType;
  return prefix === 'u' ? unsignedShortType : charType;
}

function appendText(units: number[], bytes: string, size: number): void {
  const text = size === 1 ? bytes : Buffer.from(bytes, 'latin1').toString('utf8');
  if (size === 4) for (const character of text) units.push(character.codePointAt(0) ?? 0);
  else for (let index = 0; index < text.length; index++) units.push(text.charCodeAt(index));
}

function appendUnits(units: number[], body: string, size: number): void {
  for (const [piece, octal, hex, universal, simple] of body.matchAll(piecePattern)) {
    if (octal ?? hex) units.push(Number(BigInt.asUintN(size * 8, BigInt(octal ? `0o${octal}` : `0x${hex}`))));
    else if (universal) {
      const codePoint = Math.min(parseInt(universal.slice(1), 16), 0x10ffff);
      appendText(units, toByteText(String.fromCodePoint(codePoint)), size);
    } else if (simple) units.push(simpleEscapes[simple] ?? simple.charCodeAt(0));
    else appendText(units, piece, size);
  }
}

export function readCharacter(text: string, dialect: Dialect): CharacterValue {
  const { prefix, body, cText } = splitQuoted(text, dialect);
  const unitType = unitTypeOf(prefix);
  const units: number[] = [];
  appendUnits(units, body, unitType.size);
  if (unitType === charType && units.length > 1) {
    const bytes = units.reduce((value, unit) => (value << 8n) | BigInt(unit), 0n);
    return { type: dialect === 'c' ? intType : charType, value: wrapInteger(bytes, intType), cText };
  }
  const value = wrapInteger(BigInt(units.at(-1) ?? 0), unitType);
  if (unitType !== charType) return { type: unitType, value, cText };
  return dialect === 'c' ? { type: intType, value, cText } : { type: charType, value, cText: `((char)${cText})` };
}

export function readString(parts: readonly Token[], dialect: Dialect): StringValue {
  const pieces = parts.map((part) => splitQuoted(part.text, dialect));
  const unitType = unitTypeOf(pieces.find(({ prefix }) => prefix !== '')?.prefix ?? '');
  const units: number[] = [];
  for (const { body } of pieces) appendUnits(units, body, unitType.size);
  return { type: arrayOf(unitType, units.length + 1), units, cText: pieces.map(({ cText }) => cText).join(' ') };
}
