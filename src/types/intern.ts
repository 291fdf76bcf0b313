// The only place that makes types. A derived type is cached on the type that it is made from, so the types of a unit
// become garbage together with the unit.
import type { Entity, Enumeration, RecordInfo, TypeVariable } from './entities.js';
import type {
  ArithmeticType,
  ArrayType,
  DimensionType,
  EnumType,
  FunctionType,
  PointerType,
  RecordType,
  ReferenceType,
  SimpleType,
  TupleType,
  Type,
  TypeBase,
  VariableType,
  VectorType,
} from './type.js';

type Shape<T extends Type> = T extends Type ? Omit<T, keyof TypeBase> : never;
type Key = string | number | object;
interface Cached {
  derived: Map<Key, Type> | undefined;
  /** Whether it mentions anything that a unit declares. The other types live for ever, and must not hold on to it. */
  readonly isOfUnit: boolean;
}

let nextTypeId = 0;
const nominalTypes = new WeakMap<object, Type>();
const variableArrays = new WeakMap<object, Map<Key, Type>>();

function make<T extends Type>(
  shape: Shape<T>,
  isPolymorphic: boolean,
  canonical?: Type,
  qualifiers = 0,
  alias?: Entity,
  bare: Type | undefined = canonical?.bare,
): T {
  const isOfUnit = alias !== undefined || mentionsUnit(shape as Shape<Type>);
  const id = nextTypeId++;
  const type = { ...shape, id, qualifiers, alias, canonical, bare, isPolymorphic, derived: undefined, isOfUnit };
  type.canonical ??= type as unknown as T;
  type.bare ??= type as unknown as T;
  return type as unknown as T;
}

const belongsToUnit = (type: Type): boolean => (type as unknown as Cached).isOfUnit;

function mentionsUnit(shape: Shape<Type>): boolean {
  switch (shape.kind) {
    case 'pointer':
    case 'reference':
      return belongsToUnit(shape.target);
    case 'array':
      return typeof shape.length === 'object' || belongsToUnit(shape.element);
    case 'function':
      return belongsToUnit(shape.result) || shape.parameters.some(belongsToUnit);
    case 'tuple':
      return shape.elements.some(belongsToUnit);
    default:
      return shape.kind === 'record' || shape.kind === 'enum' || shape.kind === 'variable';
  }
}

function cacheOf(type: Type): Map<Key, Type> {
  return ((type as unknown as Cached).derived ??= new Map());
}

function remember<T extends Type>(cache: { set(key: never, type: Type): unknown }, key: Key, type: T): T {
  cache.set(key as never, type);
  return type;
}

const isCanonical = (type: Type): boolean => type.canonical === type;
const canonicalOf = (type: Type): Type => type.canonical;
const anyPolymorphic = (types: readonly Type[]): boolean => types.some((type) => type.isPolymorphic);
const idsOf = (types: readonly Type[]): string => types.map((type) => type.id).join();

/** Of some types, the one that should hold on to what is made of them all: the youngest of a unit's, if any. */
function youngest(first: Type, others: readonly Type[]): Type {
  return others.reduce(
    (a, b) => ((belongsToUnit(a) === belongsToUnit(b) ? b.id > a.id : belongsToUnit(b)) ? b : a),
    first,
  );
}

export const voidType: Type = make<SimpleType>({ kind: 'void' }, false);
export const errorType: Type = make<SimpleType>({ kind: 'error' }, false);
export const zeroType: Type = make<SimpleType>({ kind: 'zero' }, false);
export const oneType: Type = make<SimpleType>({ kind: 'one' }, false);
export const vaListType: Type = make<SimpleType>({ kind: 'va_list' }, false);

export function makeArithmeticType(shape: Omit<Shape<ArithmeticType>, 'kind'>): ArithmeticType {
  return make<ArithmeticType>({ kind: 'arithmetic', ...shape }, false);
}

export function pointerTo(target: Type): PointerType {
  const cache = cacheOf(target);
  const known = cache.get('*') as PointerType | undefined;
  if (known) return known;
  const canonical = isCanonical(target) ? undefined : pointerTo(target.canonical);
  return remember(cache, '*', make<PointerType>({ kind: 'pointer', target }, target.isPolymorphic, canonical));
}

export function referenceTo(target: Type): ReferenceType {
  const cache = cacheOf(target);
  const known = cache.get('&') as ReferenceType | undefined;
  if (known) return known;
  const canonical = isCanonical(target) ? undefined : referenceTo(target.canonical);
  return remember(cache, '&', make<ReferenceType>({ kind: 'reference', target }, target.isPolymorphic, canonical));
}

export function arrayOf(element: Type, length: ArrayType['length']): ArrayType {
  const [cache, key] = typeof length === 'object' ? [arraysSizedBy(length), element] : [cacheOf(element), `[${length}`];
  const known = cache.get(key) as ArrayType | undefined;
  if (known) return known;
  const canonical = isCanonical(element) ? undefined : arrayOf(element.canonical, length);
  const isPolymorphic = element.isPolymorphic || (typeof length === 'object' && length.kind === 'variable');
  return remember(cache, key, make<ArrayType>({ kind: 'array', element, length }, isPolymorphic, canonical));
}

function arraysSizedBy(length: object): Map<Key, Type> {
  const arrays = variableArrays.get(length) ?? new Map<Key, Type>();
  variableArrays.set(length, arrays);
  return arrays;
}

export function vectorOf(element: Type, size: number): VectorType {
  const cache = cacheOf(element.bare);
  const known = cache.get(`v${size}`) as VectorType | undefined;
  return known ?? remember(cache, `v${size}`, make<VectorType>({ kind: 'vector', element: element.bare, size }, false));
}

export function functionOf(
  result: Type,
  parameters: readonly Type[],
  {
    isVariadic = false,
    hasPrototype = true,
    forall,
  }: Partial<Pick<FunctionType, 'isVariadic' | 'hasPrototype' | 'forall'>> = {},
): FunctionType {
  const cache = cacheOf(youngest(result, parameters));
  const clause = forall
    ? `${forall.parameters.map(({ id }) => id).join()}|${forall.assertions.map(({ id }) => id).join()}`
    : '';
  const key = `${result.id}(${idsOf(parameters)}${isVariadic ? '.' : ''}${hasPrototype ? ')' : '?'}${clause}`;
  const known = cache.get(key) as FunctionType | undefined;
  if (known) return known;
  const canonical =
    isCanonical(result) && parameters.every(isCanonical)
      ? undefined
      : functionOf(result.canonical, parameters.map(canonicalOf), { isVariadic, hasPrototype, forall });
  const isPolymorphic = result.isPolymorphic || anyPolymorphic(parameters);
  const shape = { kind: 'function', result, parameters, isVariadic, hasPrototype, forall } as const;
  return remember(cache, key, make<FunctionType>(shape, isPolymorphic, canonical));
}

export function recordType(record: RecordInfo, typeArguments: readonly Type[] = []): RecordType {
  const plain = (nominalTypes.get(record) ??
    remember(
      nominalTypes,
      record,
      make<RecordType>({ kind: 'record', record, typeArguments: [] }, false),
    )) as RecordType;
  if (typeArguments.length === 0) return plain;
  const cache = cacheOf(plain);
  const key = `<${idsOf(typeArguments)}`;
  const known = cache.get(key) as RecordType | undefined;
  if (known) return known;
  const canonical = typeArguments.every(isCanonical) ? undefined : recordType(record, typeArguments.map(canonicalOf));
  return remember(
    cache,
    key,
    make<RecordType>({ kind: 'record', record, typeArguments }, anyPolymorphic(typeArguments), canonical),
  );
}

export function enumType(enumeration: Enumeration): EnumType {
  const known = nominalTypes.get(enumeration) as EnumType | undefined;
  return known ?? remember(nominalTypes, enumeration, make<EnumType>({ kind: 'enum', enumeration }, false));
}

export function variableType(parameter: TypeVariable): VariableType {
  const known = nominalTypes.get(parameter) as VariableType | undefined;
  return known ?? remember(nominalTypes, parameter, make<VariableType>({ kind: 'variable', parameter }, true));
}

export function dimensionType(value: number | Entity): DimensionType {
  const [cache, key] = typeof value === 'number' ? [cacheOf(voidType), `#${value}`] : [nominalTypes, value];
  const known = cache.get(key as never) as DimensionType | undefined;
  return known ?? remember(cache, key, make<DimensionType>({ kind: 'dimension', value }, false));
}

export function tupleOf(elements: readonly Type[]): TupleType {
  const cache = cacheOf(youngest(voidType, elements));
  const key = `{${idsOf(elements)}`;
  const known = cache.get(key) as TupleType | undefined;
  if (known) return known;
  const canonical = elements.every(isCanonical) ? undefined : tupleOf(elements.map(canonicalOf));
  return remember(cache, key, make<TupleType>({ kind: 'tuple', elements }, anyPolymorphic(elements), canonical));
}

/** The type that a typedef's name stands for. */
export function aliasType(alias: Entity, type: Type): Type {
  return make<Type>(type, type.isPolymorphic, type.canonical, type.qualifiers, alias);
}

/** The type with exactly these qualifiers. On an array they go to the elements. */
export function withQualifiers(type: Type, qualifiers: number): Type {
  if (type.kind === 'array') {
    const element = withQualifiers(type.element, qualifiers);
    return element === type.element ? type : arrayOf(element, type.length);
  }
  if (type.qualifiers === qualifiers) return type;
  if (isCanonical(type) && type.qualifiers !== 0) return withQualifiers(type.bare, qualifiers);
  const cache = cacheOf(type);
  const known = cache.get(qualifiers);
  if (known) return known;
  if (isCanonical(type))
    return remember(cache, qualifiers, make<Type>(type, type.isPolymorphic, undefined, qualifiers, undefined, type));
  // A typedef's name cannot stand for a type that has lost one of the typedef's own qualifiers.
  const alias = type.alias && (type.alias.type.qualifiers & ~qualifiers) === 0 ? type.alias : undefined;
  const canonical = withQualifiers(type.canonical, qualifiers);
  return remember(cache, qualifiers, make<Type>(type, type.isPolymorphic, canonical, qualifiers, alias));
}

/** The qualifiers of an object of this type, looking through arrays. */
export function qualifiersOf(type: Type): number {
  return type.kind === 'array' ? qualifiersOf(type.element) : type.qualifiers;
}

export function addQualifiers(type: Type, qualifiers: number): Type {
  return qualifiers === 0 ? type : withQualifiers(type, qualifiersOf(type) | qualifiers);
}

/** Without its own qualifiers, but with its typedef names. */
export function unqualified(type: Type): Type {
  return type.qualifiers === 0 ? type : withQualifiers(type, 0);
}

/** The type of the value that an lvalue yields: arrays and functions become pointers, and qualifiers go. */
export function decay(type: Type): Type {
  if (type.kind === 'array') return pointerTo(type.element);
  return type.kind === 'function' ? pointerTo(type) : unqualified(type);
}

export function sameType(a: Type, b: Type): boolean {
  return a.canonical === b.canonical;
}
