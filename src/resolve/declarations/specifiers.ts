import type { Attribute, Keyword, OperandSpecifier, Specifier, TupleSpecifier } from '../../syntax/nodes.js';
import { arithmeticTypeNamed } from '../../types/arithmetic.js';
import { Entity } from '../../types/entities.js';
import {
  addQualifiers,
  aliasType,
  arrayOf,
  errorType,
  oneType,
  pointerTo,
  referenceTo,
  tupleOf,
  unqualified,
  vaListType,
  voidType,
  zeroType,
} from '../../types/intern.js';
import { isCEnum } from '../../types/predicates.js';
import { spellType } from '../../types/spelling.js';
import { Qualifier, type Forall, type Type } from '../../types/type.js';
import { requestedAlignment } from './attributes.js';
import type { ResolverContext } from './context.js';
import { resolveParameter, resolveTypeName } from './declarators.js';
import { resolveEnumSpecifier } from './enums.js';
import { tableTypeOf } from './exception-tables.js';
import { resolveNamedType } from './named-types.js';
import { resolveRecordSpecifier } from './records.js';
import { isSystemCode } from './origin.js';

/** What the specifiers of one declaration say. */
export interface Specified {
  /** `errorType` for `__auto_type`, whose type the caller takes from the initializer. */
  type: Type;
  storage: 'typedef' | 'extern' | 'static' | 'register' | 'auto' | undefined;
  isThreadLocal: boolean;
  isInline: boolean;
  isNoReturn: boolean;
  isAutoType: boolean;
  alignment: number | undefined;
  attributes: Attribute[];
  /** The variables of a result such as `[int count]`. */
  namedResults: Entity[] | undefined;
}

export interface SpecifierOptions {
  /** The declaration has no declarator, so `struct s;` declares the tag anew. */
  readonly standsAlone?: boolean;
  /** The clause that makes a record defined or declared here generic. */
  readonly forall?: Forall;
}

const qualifierBits: ReadonlyMap<string, number> = new Map([
  ['const', Qualifier.const],
  ['volatile', Qualifier.volatile],
  ['restrict', Qualifier.restrict],
  ['_Atomic', Qualifier.atomic],
]);
const simpleTypes: ReadonlyMap<string, Type> = new Map([
  ['void', voidType],
  ['zero_t', zeroType],
  ['one_t', oneType],
  ['__builtin_va_list', vaListType],
]);

export function qualifierOf(keyword: Keyword): number {
  return qualifierBits.get(keyword.word) ?? 0;
}

/** `forall` clauses are left to the caller, since they open a scope around the whole declaration. */
export function resolveSpecifiers(
  cx: ResolverContext,
  specifiers: readonly Specifier[],
  options: SpecifierOptions = {},
): Specified {
  const result: Specified = {
    type: errorType,
    storage: undefined,
    isThreadLocal: false,
    isInline: false,
    isNoReturn: false,
    isAutoType: false,
    alignment: undefined,
    attributes: [],
    namedResults: undefined,
  };
  const words: Keyword[] = [];
  let type: Type | undefined;
  let qualifiers = 0;
  for (const specifier of specifiers) {
    if (specifier.kind === 'Keyword') {
      qualifiers |= qualifierOf(specifier);
      if (!qualifierOf(specifier) && !readKeyword(result, specifier.word)) words.push(specifier);
    } else if (specifier.kind === 'AttributeSpecifier') {
      result.attributes.push(...specifier.attributes);
    } else if (specifier.kind === 'OperandSpecifier' && specifier.operator === '_Alignas') {
      result.alignment = Math.max(result.alignment ?? 0, requestedAlignment(cx, specifier.operand));
    } else {
      type = typeOfSpecifier(cx, specifier, result, options) ?? type;
    }
  }
  result.type = result.isAutoType ? errorType : addQualifiers(type ?? basicType(cx, words), qualifiers);
  return result;
}

/** Says whether the word was one that does not name a type. */
function readKeyword(result: Specified, word: string): boolean {
  switch (word) {
    case 'typedef':
    case 'extern':
    case 'static':
    case 'register':
    case 'auto':
      result.storage = word;
      return true;
    case '_Thread_local':
      return (result.isThreadLocal = true);
    case 'inline':
      return (result.isInline = true);
    case '_Noreturn':
      return (result.isNoReturn = true);
    case '__auto_type':
      return (result.isAutoType = true);
    default:
      return word === '__extension__' || word === 'mutex' || word === 'fortran';
  }
}

function basicType(cx: ResolverContext, keywords: readonly Keyword[]): Type {
  const words = keywords.map((keyword) => keyword.word);
  const has = (word: string): boolean => words.includes(word);
  const longs = words.filter((word) => word === 'long').length;
  const core = words.find((word) => !/^(signed|unsigned|long|short|int|_Complex)$/.test(word));
  const size = has('short') ? 'short' : ['int', 'long', 'long long'][longs];
  const isBareComplex = has('_Complex') && words.length === 1;
  const base = core === 'double' && longs > 0 ? 'long double' : (core ?? (isBareComplex ? 'double' : size));
  const sign = has('unsigned') ? 'unsigned ' : has('signed') && base === 'char' ? 'signed ' : '';
  const type = simpleTypes.get(base) ?? arithmeticTypeNamed(`${sign}${base}${has('_Complex') ? ' _Complex' : ''}`);
  if (!type && !isSystemCode(keywords[0]))
    cx.error(keywords[0], 'unsupported-type', `'${words.join(' ')}' is not a supported type`);
  return type ?? errorType;
}

function typeOfSpecifier(
  cx: ResolverContext,
  specifier: Specifier,
  result: Specified,
  options: SpecifierOptions,
): Type | undefined {
  switch (specifier.kind) {
    case 'NamedType':
      return resolveNamedType(cx, specifier);
    case 'RecordSpecifier':
      return resolveRecordSpecifier(cx, specifier, options);
    case 'EnumSpecifier':
      return resolveEnumSpecifier(cx, specifier);
    case 'OperandSpecifier':
      return typeOfOperand(cx, specifier);
    case 'TupleSpecifier':
      return typeOfTuple(cx, specifier, result);
    case 'PrefixPointer':
      return (specifier.isReference ? referenceTo : pointerTo)(resolveTypeName(cx, specifier.target));
    case 'PrefixArray':
      return arrayOf(resolveTypeName(cx, specifier.element), specifier.size && cx.arrayLength(specifier.size));
    default:
      return undefined;
  }
}

function typeOfOperand(cx: ResolverContext, { operator, operand }: OperandSpecifier): Type {
  const type = operand.kind === 'TypeName' ? resolveTypeName(cx, operand) : cx.typeOfOperand(operand);
  if (operator === '_Atomic') return addQualifiers(type, Qualifier.atomic);
  if (operator === 'vtable') return tableTypeOf(cx, type);
  if (operator !== 'basetypeof') return type;
  const value = type.kind === 'reference' ? type.target : type;
  return value.kind === 'zero' || value.kind === 'one' || isCEnum(value) ? basicType(cx, []) : unqualified(value);
}

function typeOfTuple(cx: ResolverContext, specifier: TupleSpecifier, result: Specified): Type {
  const elements = specifier.elements.map((element) => resolveParameter(cx, element, false));
  if (elements.some((element) => element.name)) result.namedResults = elements;
  if (elements.length > 1) return tupleOf(elements.map((element) => element.type));
  const only = elements[0]?.type ?? voidType;
  // A tuple of one element is that element. The alias remembers that `.0` may select it.
  return only.kind === 'void' || only.alias
    ? only
    : aliasType(new Entity('typedef', `[${spellType(only)}]`, only), only);
}
