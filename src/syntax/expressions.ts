import type { Token } from '../preprocess/token.js';
import type { InitializerList, TypeName } from './declarations.js';
import type { NodeBase } from './nodes.js';
import type { Block } from './statements.js';

// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- the resolver adds its members
export interface ExpressionBase extends NodeBase {}

/** Every name, declared or used: variables, members, tags, typedefs, labels and operators such as `?+?`. */
export interface Identifier extends ExpressionBase {
  readonly kind: 'Identifier';
  /** Without backquotes. A postfix function is named "?`name", a constructor `?{}` and a destructor `^?{}`. */
  readonly name: string;
}

export interface NumberLiteral extends ExpressionBase {
  readonly kind: 'NumberLiteral';
  readonly text: string;
}

export interface CharacterLiteral extends ExpressionBase {
  readonly kind: 'CharacterLiteral';
  /** With its prefix and quotes. */
  readonly text: string;
}

export interface StringLiteral extends ExpressionBase {
  readonly kind: 'StringLiteral';
  /** The adjacent strings that make up the literal. */
  readonly parts: readonly Token[];
}

export interface ParenExpression extends ExpressionBase {
  readonly kind: 'ParenExpression';
  readonly expression: Expression;
}

export type UnaryOperator = '+' | '-' | '~' | '!' | '*' | '&' | '++' | '--' | '__real__' | '__imag__' | '__extension__';

export interface UnaryExpression extends ExpressionBase {
  readonly kind: 'UnaryExpression';
  readonly operator: UnaryOperator;
  readonly operand: Expression;
}

export interface PostfixExpression extends ExpressionBase {
  readonly kind: 'PostfixExpression';
  readonly operator: '++' | '--';
  readonly operand: Expression;
}

export type ArithmeticOperator = '\\' | '*' | '/' | '%' | '+' | '-' | '<<' | '>>' | '&' | '^' | '|';
export type ComparisonOperator = '<' | '>' | '<=' | '>=' | '==' | '!=';
export type BinaryOperator = ArithmeticOperator | ComparisonOperator | '&&' | '||';

export interface BinaryExpression extends ExpressionBase {
  readonly kind: 'BinaryExpression';
  readonly operator: BinaryOperator;
  readonly operatorToken: Token;
  readonly left: Expression;
  readonly right: Expression;
}

export interface AssignmentExpression extends ExpressionBase {
  readonly kind: 'AssignmentExpression';
  readonly operator: '=' | '@=' | `${ArithmeticOperator}=`;
  readonly operatorToken: Token;
  readonly left: Expression;
  readonly right: Expression;
}

export interface ConditionalExpression extends ExpressionBase {
  readonly kind: 'ConditionalExpression';
  readonly condition: Expression;
  /** [GNU] Left out in `a ?: b`. */
  readonly consequent: Expression | undefined;
  readonly alternate: Expression;
}

export interface CommaExpression extends ExpressionBase {
  readonly kind: 'CommaExpression';
  readonly expressions: readonly Expression[];
}

export interface CastExpression extends ExpressionBase {
  readonly kind: 'CastExpression';
  /** The keyword of `(return T)e`, `(virtual T)e` and `(coerce T)e`. */
  readonly mode: 'return' | 'virtual' | 'coerce' | undefined;
  readonly typeName: TypeName;
  readonly operand: Expression;
}

export interface CallExpression extends ExpressionBase {
  readonly kind: 'CallExpression';
  readonly callee: Expression;
  /** A type stands here only for a gcc builtin that takes one, such as `__builtin_va_arg`. */
  readonly arguments: readonly (Expression | TypeName)[];
}

/** ``operand`name``. The `callee` is named "?`name". */
export interface PostfixCallExpression extends ExpressionBase {
  readonly kind: 'PostfixCallExpression';
  readonly operand: Expression;
  readonly callee: Identifier;
}

/** `object{ arguments }` and `^object{ arguments }`. */
export interface LifetimeCallExpression extends ExpressionBase {
  readonly kind: 'LifetimeCallExpression';
  readonly operator: '?{}' | '^?{}';
  readonly object: Expression;
  readonly arguments: readonly Expression[];
}

export interface SubscriptExpression extends ExpressionBase {
  readonly kind: 'SubscriptExpression';
  readonly object: Expression;
  /** In C always one, which may be a `CommaExpression`. Cforall reads `a[i, j]` as two. */
  readonly indexes: readonly Expression[];
}

export interface MemberExpression extends ExpressionBase {
  readonly kind: 'MemberExpression';
  readonly object: Expression;
  readonly isArrow: boolean;
  readonly member: Identifier;
}

/** `t.0` and `p->1`. Both nodes of `t.1.0` end at the one token `.1.0`. */
export interface TupleIndexExpression extends ExpressionBase {
  readonly kind: 'TupleIndexExpression';
  readonly object: Expression;
  readonly isArrow: boolean;
  readonly index: number;
}

/** `s.[a, b.c, 0]`. Each member is a chain of selections that starts at an `Identifier` or a `NumberLiteral`. */
export interface MemberTupleExpression extends ExpressionBase {
  readonly kind: 'MemberTupleExpression';
  readonly object: Expression;
  readonly isArrow: boolean;
  readonly members: readonly Expression[];
}

export interface TupleExpression extends ExpressionBase {
  readonly kind: 'TupleExpression';
  readonly elements: readonly Expression[];
}

/** `Colour.Red`, where the qualifier is a type. */
export interface QualifiedName extends ExpressionBase {
  readonly kind: 'QualifiedName';
  readonly qualifier: TypeName;
  readonly name: Identifier;
}

/** Every spelling of `_Alignof` is `alignof`. A parenthesized expression is a `ParenExpression`. */
export interface SizeExpression extends ExpressionBase {
  readonly kind: 'SizeExpression';
  readonly operator: 'sizeof' | 'alignof' | 'countof';
  readonly operand: Expression | TypeName;
}

/** `__builtin_offsetof(T, a.b[2])`. The path starts at an `Identifier`, and goes on by members and subscripts. */
export interface OffsetofExpression extends ExpressionBase {
  readonly kind: 'OffsetofExpression';
  readonly typeName: TypeName;
  readonly path: Expression;
}

export interface CompoundLiteral extends ExpressionBase {
  readonly kind: 'CompoundLiteral';
  readonly typeName: TypeName;
  /** `(T)@{ ... }` is initialized as in C. */
  readonly isUnmanaged: boolean;
  readonly initializer: InitializerList;
}

/** [GNU] `({ ... })`. */
export interface StatementExpression extends ExpressionBase {
  readonly kind: 'StatementExpression';
  readonly body: Block;
}

/** [GNU] `&&label`. Cforall spells the address of a reference's pointer the same way; the resolver tells them apart. */
export interface LabelAddress extends ExpressionBase {
  readonly kind: 'LabelAddress';
  readonly label: Identifier;
}

export interface GenericSelection extends ExpressionBase {
  readonly kind: 'GenericSelection';
  readonly control: Expression;
  readonly associations: readonly GenericAssociation[];
}

export interface GenericAssociation extends NodeBase {
  readonly kind: 'GenericAssociation';
  /** None for `default`. */
  readonly typeName: TypeName | undefined;
  readonly value: Expression;
}

/** `@` for a range's bound or step that is left out, or `?` for an argument that takes its default. */
export interface Placeholder extends ExpressionBase {
  readonly kind: 'Placeholder';
}

export type Expression =
  | Identifier
  | NumberLiteral
  | CharacterLiteral
  | StringLiteral
  | ParenExpression
  | UnaryExpression
  | PostfixExpression
  | BinaryExpression
  | AssignmentExpression
  | ConditionalExpression
  | CommaExpression
  | CastExpression
  | CallExpression
  | PostfixCallExpression
  | LifetimeCallExpression
  | SubscriptExpression
  | MemberExpression
  | TupleIndexExpression
  | MemberTupleExpression
  | TupleExpression
  | QualifiedName
  | SizeExpression
  | OffsetofExpression
  | CompoundLiteral
  | StatementExpression
  | LabelAddress
  | GenericSelection
  | Placeholder;

export type ExpressionNode = Expression | GenericAssociation;
