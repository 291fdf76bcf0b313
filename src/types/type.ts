// Types are interned, so two are the same exactly when their `canonical` forms are one object.
//
// A type remembers the typedef names that it was written with, so that a cast can say `FILE *` as the author
// would. Such a type has the same kind and members as its canonical form; only code that prints types need care.
import type { Expression } from '../syntax/nodes.js';
import type { Enumeration, RecordInfo, Entity, TypeVariable } from './entities.js';

/** A set of qualifiers is the sum of these bits. */
export const Qualifier = { none: 0, const: 1, volatile: 2, restrict: 4, atomic: 8 } as const;

export interface TypeBase {
  readonly id: number;
  /** An array has none of its own: they are on its elements. */
  readonly qualifiers: number;
  /** The typedef that names this type, apart from qualifiers added since. */
  readonly alias: Entity | undefined;
  /** The same type without typedef names at any depth. */
  readonly canonical: Type;
  /** The canonical type without its own qualifiers. */
  readonly bare: Type;
  /** Whether a type variable occurs in it, other than one that a function type binds itself. */
  readonly isPolymorphic: boolean;
}

/** `error` is the type of what could not be resolved; `zero` and `one` are Cforall's `zero_t` and `one_t`. */
export interface SimpleType extends TypeBase {
  readonly kind: 'void' | 'error' | 'zero' | 'one' | 'va_list';
}

export interface ArithmeticType extends TypeBase {
  readonly kind: 'arithmetic';
  /** As C spells it: `_Bool`, `unsigned long`, `double _Complex`. */
  readonly name: string;
  readonly family: 'integer' | 'floating' | 'complex';
  readonly isSigned: boolean;
  /** Rises with the conversion rank within a family. */
  readonly rank: number;
  readonly size: number;
}

export interface PointerType extends TypeBase {
  readonly kind: 'pointer';
  readonly target: Type;
}

export interface ReferenceType extends TypeBase {
  readonly kind: 'reference';
  readonly target: Type;
}

export interface ArrayType extends TypeBase {
  readonly kind: 'array';
  readonly element: Type;
  /** A constant; a dimension variable; the size expression of a variable-length array; or none, if incomplete. */
  readonly length: number | VariableType | Expression | undefined;
}

/** [GNU] What the attribute `vector_size` makes. */
export interface VectorType extends TypeBase {
  readonly kind: 'vector';
  readonly element: Type;
  readonly size: number;
}

/** The clause that makes a function or a structure polymorphic. */
export interface Forall {
  readonly parameters: readonly TypeVariable[];
  /** Functions and variables, with traits opened up and the four implicit ones of each plain `T` first. */
  readonly assertions: readonly Entity[];
}

export interface FunctionType extends TypeBase {
  readonly kind: 'function';
  readonly result: Type;
  /** Adjusted: arrays and functions are pointers, and top-level qualifiers are gone. */
  readonly parameters: readonly Type[];
  readonly isVariadic: boolean;
  /** False only in C, for `f()` and K&R definitions. */
  readonly hasPrototype: boolean;
  readonly forall: Forall | undefined;
}

/** A structure or a union. */
export interface RecordType extends TypeBase {
  readonly kind: 'record';
  readonly record: RecordInfo;
  /** Empty unless the record is generic. */
  readonly typeArguments: readonly Type[];
}

export interface EnumType extends TypeBase {
  readonly kind: 'enum';
  readonly enumeration: Enumeration;
}

export interface TupleType extends TypeBase {
  readonly kind: 'tuple';
  readonly elements: readonly Type[];
}

export interface VariableType extends TypeBase {
  readonly kind: 'variable';
  readonly parameter: TypeVariable;
}

/** The argument of a dimension parameter `[N]`: a constant, or a variable that holds the length. */
export interface DimensionType extends TypeBase {
  readonly kind: 'dimension';
  readonly value: number | Entity;
}

export type Type =
  | SimpleType
  | ArithmeticType
  | PointerType
  | ReferenceType
  | ArrayType
  | VectorType
  | FunctionType
  | RecordType
  | EnumType
  | TupleType
  | VariableType
  | DimensionType;
