// What declarations introduce. A symbol's type is called `Entity`, since JavaScript has taken the name `Symbol`.
import type { Dialect } from '../source/file.js';
import type {
  Attribute,
  EnumSpecifier,
  Expression,
  FunctionDefinition,
  Identifier,
  Node,
  RecordSpecifier,
  TypeParameter,
} from '../syntax/nodes.js';
import type { Forall, Type } from './type.js';

export type EntityKind =
  'variable' | 'parameter' | 'function' | 'enumerator' | 'member' | 'typedef' | 'tag' | 'label' | 'trait' | 'assertion';
export type Storage = 'automatic' | 'register' | 'static' | 'extern' | 'none';

let nextEntityId = 0;

/** One thing with a name, in one unit. All declarations of it in that unit share the entity. */
export class Entity {
  readonly id: number = nextEntityId++;
  /** As written on the definition, or else on the first declaration. `none` is file scope without a keyword. */
  storage: Storage = 'none';
  linkage: 'none' | 'internal' | 'external' = 'none';
  /** `c` in a C unit and inside `extern "C"`, where names are not mangled. */
  language: Dialect = 'c';
  isThreadLocal = false;
  isInline = false;
  /** Called in C without any declaration, or a builtin of gcc. */
  isImplicit = false;
  /** The names in its declarations, in order. */
  readonly declarations: Identifier[] = [];
  /** Every other name that resolved to it. */
  readonly uses: Identifier[] = [];
  /** A `FunctionDefinition`, `InitDeclarator`, `ParameterDeclaration`, `Enumerator`, `LabeledStatement` or specifier. */
  definition: Node | undefined = undefined;
  /** The function in which it is declared; none at file scope. */
  owner: FunctionDefinition | undefined = undefined;
  /** What the name meant just before this declaration, in an enclosing scope. */
  shadows: Entity | undefined = undefined;
  /** From all declarations. `_Noreturn` is not among them: see `isNoReturn`. */
  attributes: readonly Attribute[] = [];
  isNoReturn = false;
  /** From `_Alignas` or the attribute `aligned`. */
  alignment: number | undefined = undefined;
  /** [GNU] The name that `asm("name")` gives it in the object file. */
  asmName: string | undefined = undefined;
  /** For an enumerator of a C enumeration, its value; of a Cforall one, its position. */
  value: bigint | undefined = undefined;
  /** For an enumerator, where it belongs. In C its `type` is an integer type. */
  enumeration: Enumeration | undefined = undefined;
  /** For a member, where it belongs. */
  record: RecordInfo | undefined = undefined;
  /** For a member that is a bit-field. */
  bitWidth: number | undefined = undefined;
  /** For a function, by parameter position. */
  defaultArguments: readonly (Expression | undefined)[] | undefined = undefined;

  constructor(
    readonly kind: EntityKind,
    /** Empty for an anonymous member, an unnamed bit-field or an unnamed parameter. */
    readonly name: string,
    /** Completed by later declarations. For a typedef or a tag, the type that it names. */
    public type: Type,
  ) {}
}

/** A structure or a union, complete or not. */
export interface RecordInfo {
  readonly id: number;
  readonly isUnion: boolean;
  readonly isException: boolean;
  readonly tag: Entity | undefined;
  /** None while it is incomplete. A member without a name or a width is anonymous, and its own members show through. */
  members: readonly Entity[] | undefined;
  definition: RecordSpecifier | undefined;
  /** For a generic record. The members' types mention its parameters. */
  forall: Forall | undefined;
  attributes: readonly Attribute[];
  /** From the attribute `aligned`. */
  alignment: number | undefined;
  /** The limit that `#pragma pack` put on its members' alignment. */
  packing: number | undefined;
  /** The first typedef that names it, by which an untagged record can be spelled. */
  typedef: Entity | undefined;
}

export interface Enumeration {
  readonly id: number;
  readonly tag: Entity | undefined;
  readonly flavour: 'c' | 'typed' | 'opaque';
  /** The `T` of `enum( T )`. */
  readonly valueType: Type | undefined;
  /** The integer type that gcc stores it in. */
  underlying: Type;
  enumerators: Entity[];
  /** The enumerations that `inline` copied in, each with the position of its first enumerator here. */
  readonly inherited: { readonly enumeration: Enumeration; readonly offset: number }[];
  definition: EnumSpecifier | undefined;
  typedef: Entity | undefined;
}

export interface TypeVariable {
  readonly id: number;
  readonly name: string;
  readonly sort: TypeParameter['sort'];
  /** Whether its size and alignment are known, by its sort or by the trait `sized`. */
  isSized: boolean;
  defaultType: Type | undefined;
}

/** An id for a record, an enumeration or a type variable. */
export function freshId(): number {
  return nextEntityId++;
}
