// The linker's name for a Cforall function or variable is its own name and a code for its type, such as `area__Fd_Pi_`.
// The code depends only on what a header can say: tags by name, type variables by position, no typedef names.
import { createHash } from 'node:crypto';
import type { Entity, Enumeration, RecordInfo, TypeVariable } from '../types/entities.js';
import { arrayOf } from '../types/intern.js';
import { Qualifier, type ArrayType, type FunctionType, type Type } from '../types/type.js';
import { adaptedTypes } from './boxing.js';

const characterWords: Readonly<Record<string, string>> = {
  '+': 'plus',
  '-': 'minus',
  '*': 'star',
  '/': 'slash',
  '%': 'percent',
  '\\': 'power',
  '<': 'less',
  '>': 'greater',
  '=': 'equal',
  '!': 'not',
  '~': 'tilde',
  '&': 'and',
  '|': 'or',
  '^': 'caret',
  '[': 'index',
  '(': 'call',
  '`': 'postfix',
};

const arithmeticCodes: Readonly<Record<string, string>> = {
  _Bool: 'b',
  char: 'c',
  'signed char': 'a',
  'unsigned char': 'h',
  short: 's',
  'unsigned short': 't',
  int: 'i',
  'unsigned int': 'j',
  long: 'l',
  'unsigned long': 'm',
  'long long': 'x',
  'unsigned long long': 'y',
  float: 'f',
  double: 'd',
  'long double': 'e',
};

const simpleCodes = { void: 'v', error: 'X', zero: 'z', one: 'o', va_list: 'w' };
const qualifierCodes = [
  [Qualifier.const, 'K'],
  [Qualifier.volatile, 'V'],
  [Qualifier.atomic, 'Q'],
] as const;

/** A name in the characters that C allows. `?+=?` becomes `__op_x_plus_equal_x`. */
export function identifierFor(name: string): string {
  if (/^[\w$\x80-\xff]*$/.test(name)) return name;
  if (name === '?{}') return '__construct';
  if (name === '^?{}') return '__destroy';
  const pieces = name.match(/[\w$\x80-\xff]+|[^\])]/g) ?? [];
  const words = pieces.map((piece) => characterWords[piece] ?? piece.replace(/^[^\w$\x80-\xff]$/, 'x'));
  return `__op_${words.join('_')}`;
}

export function mangledName({ name, type }: Entity): string {
  // One unit may know the length of an array that another declares without it.
  const declared = type.kind === 'array' ? arrayOf(type.element, undefined) : type;
  return `${identifierFor(name)}__${typeCode(declared)}`;
}

export function typeCode(type: Type, variables: readonly TypeVariable[] = []): string {
  const qualifiers = qualifierCodes.map(([bit, code]) => (type.qualifiers & bit ? code : '')).join('');
  return qualifiers + unqualifiedCode(type, variables);
}

function unqualifiedCode(type: Type, variables: readonly TypeVariable[]): string {
  const list = (types: readonly Type[]): string => `${types.map((each) => typeCode(each, variables)).join('')}_`;
  switch (type.kind) {
    case 'arithmetic':
      return arithmeticCodes[type.name] ?? `u${counted(type.name.replaceAll(' ', '_'))}`;
    case 'pointer':
    case 'reference':
      return (type.kind === 'pointer' ? 'P' : 'R') + typeCode(type.target, variables);
    case 'array':
      return `A${lengthCode(type.length, variables)}_${typeCode(type.element, variables)}`;
    case 'vector':
      return `W${type.size}_${typeCode(type.element, variables)}`;
    case 'function':
      return functionCode(type, variables);
    case 'record': {
      const name = counted(tagName(type.record, type.record.members));
      return type.typeArguments.length > 0 ? `G${name}${list(type.typeArguments)}` : `S${name}`;
    }
    case 'enum':
      return `E${counted(tagName(type.enumeration, type.enumeration.enumerators))}`;
    case 'tuple':
      return `U${list(type.elements)}`;
    case 'variable':
      return `T${variables.indexOf(type.parameter) + 1}_`;
    case 'dimension':
      return `N${typeof type.value === 'number' ? type.value : ''}_`;
    default:
      return simpleCodes[type.kind];
  }
}

function functionCode(type: FunctionType, outer: readonly TypeVariable[]): string {
  const variables = [...outer, ...(type.forall?.parameters ?? [])];
  const parameters = type.parameters.map((parameter) => typeCode(parameter.bare, variables)).join('');
  const signature = `F${typeCode(type.result.bare, variables)}_${parameters}${type.isVariadic ? 'Z' : ''}_`;
  if (!type.forall) return signature;
  // Whatever decides the hidden parameters is in the name, so that units which disagree on them fail to link.
  const clause = [
    ...type.forall.parameters.map(({ sort, isSized }) => (sort === 'dimension' || sort === 'pack' ? sort : isSized)),
    ...type.forall.assertions.map((assertion) => assertion.name + typeCode(assertion.type, variables)),
    adaptedTypes(type).length,
  ];
  return `${signature}H${digest(clause.join())}`;
}

function lengthCode(length: ArrayType['length'], variables: readonly TypeVariable[]): string {
  if (typeof length !== 'object') return String(length ?? '');
  return length.kind === 'variable' ? typeCode(length, variables) : '';
}

function tagName({ tag, typedef }: RecordInfo | Enumeration, parts: readonly Entity[] = []): string {
  const named = tag ?? typedef;
  return named ? identifierFor(named.name) : `anonymous${digest(parts.map(({ name }) => name).join())}`;
}

const counted = (name: string): string => `${name.length}${name}`;
const digest = (text: string): string => createHash('sha1').update(text).digest('hex').slice(0, 8);
