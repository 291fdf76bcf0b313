import type { PreprocessedUnit } from '../preprocess/unit.js';
import type { Expression, Identifier, StringLiteral } from './expressions.js';
import type { NodeBase } from './nodes.js';
import type { AsmStatement, Block, EmptyStatement, ValueRange } from './statements.js';

export interface TranslationUnit extends NodeBase {
  readonly kind: 'TranslationUnit';
  readonly source: PreprocessedUnit;
  readonly items: readonly ExternalItem[];
}

/** Variables, prototypes, typedefs, members, and tags on their own. It includes its `;`. */
export interface Declaration extends NodeBase {
  readonly kind: 'Declaration';
  /** Empty, or without a type, where C implies `int`. */
  readonly specifiers: readonly Specifier[];
  readonly declarators: readonly InitDeclarator[];
}

export interface InitDeclarator extends NodeBase {
  readonly kind: 'InitDeclarator';
  /** None for an unnamed bit-field. */
  readonly declarator: Declarator | undefined;
  readonly bitWidth: Expression | undefined;
  readonly asmLabel: StringLiteral | undefined;
  readonly attributes: readonly AttributeSpecifier[];
  /** `{}` stands for `T x{ ... }`, and `void` for the deleted `f() = void`. */
  readonly form: '=' | '@=' | '{}' | 'void' | undefined;
  readonly initializer: Initializer | undefined;
}

export interface FunctionDefinition extends NodeBase {
  readonly kind: 'FunctionDefinition';
  readonly specifiers: readonly Specifier[];
  readonly declarator: Declarator;
  readonly attributes: readonly AttributeSpecifier[];
  /** The declarations between a K&R header and the body. */
  readonly oldStyleDeclarations: readonly Declaration[];
  readonly withObjects: readonly Expression[];
  readonly body: Block;
}

export interface ParameterDeclaration extends NodeBase {
  readonly kind: 'ParameterDeclaration';
  readonly specifiers: readonly Specifier[];
  readonly declarator: Declarator | undefined;
  readonly attributes: readonly AttributeSpecifier[];
  readonly defaultValue: Expression | undefined;
}

export interface TypeName extends NodeBase {
  readonly kind: 'TypeName';
  readonly specifiers: readonly Specifier[];
  readonly declarator: Declarator | undefined;
}

export interface StaticAssertion extends NodeBase {
  readonly kind: 'StaticAssertion';
  readonly condition: Expression;
  readonly message: StringLiteral | undefined;
}

/** [GNU] `__label__ a, b;`. */
export interface LocalLabelDeclaration extends NodeBase {
  readonly kind: 'LocalLabelDeclaration';
  readonly labels: readonly Identifier[];
}

export interface Pragma extends NodeBase {
  readonly kind: 'Pragma';
  readonly text: string;
}

/** `extern "C" { ... }`, or the same before a single declaration. */
export interface LinkageBlock extends NodeBase {
  readonly kind: 'LinkageBlock';
  readonly language: string;
  readonly items: readonly ExternalItem[];
}

/** `forall( T ) { ... }` and `static inline { ... }`: the specifiers apply to each declaration inside. */
export interface DistributionBlock extends NodeBase {
  readonly kind: 'DistributionBlock';
  readonly specifiers: readonly Specifier[];
  readonly items: readonly ExternalItem[];
}

export interface TraitDefinition extends NodeBase {
  readonly kind: 'TraitDefinition';
  readonly name: Identifier;
  /** The clause before `trait`, or the older list after the name. None inside a `forall` block. */
  readonly forall: ForallSpecifier | undefined;
  readonly members: readonly Declaration[];
}

export type BlockDeclaration =
  Declaration | FunctionDefinition | StaticAssertion | LocalLabelDeclaration | Pragma | TraitDefinition;
export type ExternalItem = BlockDeclaration | LinkageBlock | DistributionBlock | AsmStatement | EmptyStatement;

// Initializers

export type Initializer = Expression | InitializerList;

export interface InitializerList extends NodeBase {
  readonly kind: 'InitializerList';
  readonly items: readonly (Initializer | DesignatedInitializer)[];
}

export interface DesignatedInitializer extends NodeBase {
  readonly kind: 'DesignatedInitializer';
  readonly designators: readonly Designator[];
  readonly value: Initializer;
}

/** `.member`, and the older `member:`. */
export interface MemberDesignator extends NodeBase {
  readonly kind: 'MemberDesignator';
  readonly member: Identifier;
}

export interface IndexDesignator extends NodeBase {
  readonly kind: 'IndexDesignator';
  readonly index: Expression | ValueRange;
}

export type Designator = MemberDesignator | IndexDesignator;

// Declarators, outermost first: `*a[3]` is a pointer declarator around an array declarator around `a`.
// An abstract declarator ends in `undefined` where the name would be.

export interface PointerDeclarator extends NodeBase {
  readonly kind: 'PointerDeclarator';
  /** `&&` is two reference declarators that start at one token. */
  readonly isReference: boolean;
  readonly qualifiers: readonly (Keyword | AttributeSpecifier)[];
  readonly inner: Declarator | undefined;
}

export interface ArrayDeclarator extends NodeBase {
  readonly kind: 'ArrayDeclarator';
  readonly inner: Declarator | undefined;
  /** Includes `static`. */
  readonly qualifiers: readonly (Keyword | AttributeSpecifier)[];
  /** None for `[]` and `[*]`. */
  readonly size: Expression | undefined;
}

export interface FunctionDeclarator extends NodeBase {
  readonly kind: 'FunctionDeclarator';
  readonly inner: Declarator | undefined;
  /** `(void)` has one parameter here, and `()` none. */
  readonly parameters: readonly ParameterDeclaration[];
  readonly isVariadic: boolean;
  /** The names of a K&R header. */
  readonly oldStyleNames: readonly Identifier[];
}

export interface ParenDeclarator extends NodeBase {
  readonly kind: 'ParenDeclarator';
  readonly attributes: readonly AttributeSpecifier[];
  readonly inner: Declarator | undefined;
}

export type Declarator = Identifier | PointerDeclarator | ArrayDeclarator | FunctionDeclarator | ParenDeclarator;

// Specifiers

/**
 * A storage class, qualifier, function specifier or basic type word, in its standard spelling: `__const` is `const`,
 * `__thread` and `thread_local` are `_Thread_local`, `__complex__` is `_Complex`, `int128` is `__int128`, `float80`
 * and `float128` are `__float80` and `__float128`. Also `__extension__`, `__auto_type`, `__builtin_va_list`, `zero_t`,
 * `one_t` and `mutex`.
 */
export interface Keyword extends NodeBase {
  readonly kind: 'Keyword';
  readonly word: string;
}

/** A typedef, a type variable or, in Cforall, a tag: `T`, `Pair( int, 3 )`, `Outer.Inner`. */
export interface NamedType extends NodeBase {
  readonly kind: 'NamedType';
  readonly qualifier: NamedType | undefined;
  readonly name: Identifier;
  readonly typeArguments: readonly (TypeName | Expression)[] | undefined;
}

export interface RecordSpecifier extends NodeBase {
  readonly kind: 'RecordSpecifier';
  readonly keyword: 'struct' | 'union' | 'exception' | 'generator' | 'coroutine' | 'thread' | 'monitor';
  readonly tag: Identifier | undefined;
  /** Those after the keyword and those directly after the closing brace. */
  readonly attributes: readonly AttributeSpecifier[];
  /** None unless this is the definition. `inline S;` is a declaration with the keyword and no declarator. */
  readonly members: readonly (Declaration | StaticAssertion | Pragma | EmptyStatement)[] | undefined;
  readonly typeArguments: readonly (TypeName | Expression)[] | undefined;
}

export interface EnumSpecifier extends NodeBase {
  readonly kind: 'EnumSpecifier';
  /** `enum E`, `enum( T ) E` and `enum() E`. */
  readonly flavour: 'c' | 'typed' | 'opaque';
  readonly valueType: TypeName | undefined;
  readonly tag: Identifier | undefined;
  /** `enum( T ) E ! { ... }`. */
  readonly hidesNames: boolean;
  readonly attributes: readonly AttributeSpecifier[];
  readonly enumerators: readonly Enumerator[] | undefined;
}

export interface Enumerator extends NodeBase {
  readonly kind: 'Enumerator';
  /** For `inline Other`, the other enumeration's name. */
  readonly name: Identifier;
  readonly isInline: boolean;
  /** `^Name` stays visible in an enumeration that hides its names. */
  readonly isVisible: boolean;
  readonly attributes: readonly AttributeSpecifier[];
  readonly value: Initializer | undefined;
}

/** `typeof( x )`, `basetypeof( x )`, `_Atomic( T )`, `_Alignas( x )` and `vtable( E )`. */
export interface OperandSpecifier extends NodeBase {
  readonly kind: 'OperandSpecifier';
  readonly operator: 'typeof' | 'basetypeof' | '_Atomic' | '_Alignas' | 'vtable';
  readonly operand: Expression | TypeName;
}

/** `__attribute__(( ... ))` and `[[ ... ]]`. */
export interface AttributeSpecifier extends NodeBase {
  readonly kind: 'AttributeSpecifier';
  readonly attributes: readonly Attribute[];
}

export interface Attribute extends NodeBase {
  readonly kind: 'Attribute';
  /** Without surrounding underscores or a `gnu::` prefix. */
  readonly name: string;
  readonly arguments: readonly (Expression | TypeName)[];
}

export interface ForallSpecifier extends NodeBase {
  readonly kind: 'ForallSpecifier';
  readonly parameters: readonly TypeParameter[];
  /** Everything after a `|`, in order, with each `{ ... }` opened up. */
  readonly assertions: readonly (Declaration | TraitReference)[];
}

export interface TypeParameter extends NodeBase {
  readonly kind: 'TypeParameter';
  readonly name: Identifier;
  /** `T`, `T &`, `T *`, `T ...`, `[N]` and `ftype T`. */
  readonly sort: 'object' | 'opaque' | 'sized' | 'pack' | 'dimension' | 'function';
  readonly defaultType: TypeName | undefined;
}

export interface TraitReference extends NodeBase {
  readonly kind: 'TraitReference';
  readonly name: Identifier;
  readonly typeArguments: readonly (TypeName | Expression)[];
}

// Cforall's left-to-right types are type specifiers, so they apply to every name of their declaration.

/** `[int, double]`. As a result type, `[int x]` names its elements, `[int]` means `int` and `[]` means `void`. */
export interface TupleSpecifier extends NodeBase {
  readonly kind: 'TupleSpecifier';
  readonly elements: readonly ParameterDeclaration[];
}

/** `* T` and `& T`. Qualifiers before it are keywords beside it. */
export interface PrefixPointer extends NodeBase {
  readonly kind: 'PrefixPointer';
  readonly isReference: boolean;
  readonly target: TypeName;
}

/** `[3] T`. */
export interface PrefixArray extends NodeBase {
  readonly kind: 'PrefixArray';
  readonly size: Expression | undefined;
  readonly element: TypeName;
}

export type Specifier =
  | Keyword
  | NamedType
  | RecordSpecifier
  | EnumSpecifier
  | OperandSpecifier
  | AttributeSpecifier
  | ForallSpecifier
  | TupleSpecifier
  | PrefixPointer
  | PrefixArray;

export type DeclarationNode =
  | TranslationUnit
  | BlockDeclaration
  | LinkageBlock
  | DistributionBlock
  | InitDeclarator
  | ParameterDeclaration
  | TypeName
  | InitializerList
  | DesignatedInitializer
  | Designator
  | Enumerator
  | Attribute
  | TypeParameter
  | TraitReference;
