// Types as source text. A declarator reads from the name outwards, so each derived type wraps the text so far and
// hands it on to the type that it is derived from.
import type { Expression } from '../syntax/nodes.js';
import type { Enumeration, RecordInfo, TypeVariable } from './entities.js';
import { Qualifier, type ArrayType, type FunctionType, type Type } from './type.js';

const qualifierWords: readonly (readonly [number, string])[] = [
  [Qualifier.const, 'const'],
  [Qualifier.volatile, 'volatile'],
  [Qualifier.restrict, '__restrict'],
  [Qualifier.atomic, '_Atomic'],
];

const simpleNames = { void: 'void', error: '<error>', zero: 'zero_t', one: 'one_t', va_list: '__builtin_va_list' };

const joinWords = (...words: string[]): string => words.filter((word) => word !== '').join(' ');

export function spellQualifiers(qualifiers: number): string {
  return joinWords(...qualifierWords.map(([bit, word]) => (qualifiers & bit ? word : '')));
}

/** A declaration of `name` with this type, or the type's name alone. It keeps typedef names. */
export function spellType(type: Type, name = ''): string {
  if (type.alias) {
    const added = type.qualifiers & ~type.alias.type.qualifiers;
    return joinWords(spellQualifiers(added), type.alias.name, name);
  }
  const qualifiers = spellQualifiers(type.qualifiers);
  switch (type.kind) {
    case 'pointer':
    case 'reference': {
      const declarator = (type.kind === 'pointer' ? '*' : '&') + joinWords(qualifiers, name);
      const bindsTighter = !type.target.alias && (type.target.kind === 'array' || type.target.kind === 'function');
      return spellType(type.target, bindsTighter ? `(${declarator})` : declarator);
    }
    case 'array':
      return spellType(type.element, `${name}[${spellLength(type.length)}]`);
    case 'function': {
      const clause = type.forall ? `forall(${type.forall.parameters.map(spellTypeVariable).join(', ')})` : '';
      return joinWords(clause, spellType(type.result, `${name}(${spellParameters(type)})`));
    }
    default:
      return joinWords(qualifiers, spellSpecifier(type), name);
  }
}

function spellSpecifier(type: Exclude<Type, { kind: 'pointer' | 'reference' | 'array' | 'function' }>): string {
  switch (type.kind) {
    case 'arithmetic':
      return type.name;
    case 'vector':
      return `${spellType(type.element)} __attribute__((vector_size(${type.size})))`;
    case 'record':
      if (type.typeArguments.length > 0) return `${type.record.tag?.name ?? ''}(${spellList(type.typeArguments)})`;
      return spellTagged(type.record.isUnion ? 'union' : 'struct', type.record);
    case 'enum':
      return spellTagged('enum', type.enumeration);
    case 'tuple':
      return `[${spellList(type.elements)}]`;
    case 'variable':
      return type.parameter.name;
    case 'dimension':
      return typeof type.value === 'number' ? String(type.value) : type.value.name;
    default:
      return simpleNames[type.kind];
  }
}

function spellTagged(keyword: string, { tag, typedef }: RecordInfo | Enumeration): string {
  return tag ? `${keyword} ${tag.name}` : (typedef?.name ?? `${keyword} <anonymous>`);
}

function spellList(types: readonly Type[]): string {
  return types.map((type) => spellType(type)).join(', ');
}

function spellParameters({ parameters, isVariadic, hasPrototype }: FunctionType): string {
  if (!hasPrototype) return '';
  if (parameters.length === 0) return isVariadic ? '...' : 'void';
  return spellList(parameters) + (isVariadic ? ', ...' : '');
}

function spellTypeVariable({ name, sort }: TypeVariable): string {
  if (sort === 'dimension') return `[${name}]`;
  if (sort === 'function') return `ftype ${name}`;
  return joinWords(name, { object: '', opaque: '&', sized: '*', pack: '...' }[sort]);
}

function spellLength(length: ArrayType['length']): string {
  if (typeof length !== 'object') return String(length ?? '');
  return length.kind === 'variable' ? length.parameter.name : spellSize(length);
}

/** Any size but a plain name is left open, as in a prototype: evaluating it again could give another value. */
function spellSize(size: Expression): string {
  return size.kind === 'Identifier' ? size.name : '*';
}
