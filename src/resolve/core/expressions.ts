// The core tree is Cforall with every decision made: no overloads, no implicit conversions that C would not make,
// no implicit constructor or destructor calls, no `with`, no flattening of tuples, no typed enumerators.
//
// A reference type here is only another spelling of a pointer: it is bound by `AddressOf` and read by `Dereference`.
// Generated constructors, assignments and destructors do not exist as functions; they are spelled out, member by
// member, where they are called. A value of any type, a type variable's too, is moved as raw bits by `Assign`, by
// passing it and by returning it. `zero_t` and `one_t` are `int`s.
import type { Token } from '../../preprocess/token.js';
import type { Entity } from '../../types/entities.js';
import type { Type } from '../../types/type.js';
import type { Block, Initializer } from './statements.js';

interface Base {
  readonly type: Type;
  readonly at: Token;
}

/** A number, character or string, in C's spelling. */
export interface Constant extends Base {
  readonly kind: 'Constant';
  readonly text: string;
}

/** A variable, parameter, function, C enumerator, or an assertion of an enclosing polymorphic function. */
export interface Name extends Base {
  readonly kind: 'Name';
  readonly symbol: Entity;
}

export interface Dereference extends Base {
  readonly kind: 'Dereference';
  readonly operand: Expression;
}

/** The operand is an lvalue, which includes a `Temporary`, or a `Sequence` that ends in one. */
export interface AddressOf extends Base {
  readonly kind: 'AddressOf';
  readonly operand: Expression;
}

/** C's own operator. Pointer arithmetic, here and in `Binary`, `Assign` and `Subscript`, may be on a type variable. */
export interface Unary extends Base {
  readonly kind: 'Unary';
  readonly operator: '+' | '-' | '~' | '!' | '++' | '--' | '__real__' | '__imag__';
  readonly isPostfix: boolean;
  readonly operand: Expression;
}

/** C's own operator. As in the reference, C's promotions then apply, whatever `type` says. */
export interface Binary extends Base {
  readonly kind: 'Binary';
  readonly operator: string;
  readonly left: Expression;
  readonly right: Expression;
}

export interface Assign extends Base {
  readonly kind: 'Assign';
  readonly operator: string;
  readonly left: Expression;
  readonly right: Expression;
  /** A constructor's store, which may go to a `const` object, or copy a whole array. Its value is not used. */
  readonly isInitialization: boolean;
}

/** To a scalar type or to `void`. */
export interface Cast extends Base {
  readonly kind: 'Cast';
  readonly operand: Expression;
}

export interface Conditional extends Base {
  readonly kind: 'Conditional';
  readonly condition: Expression;
  readonly consequent: Expression;
  readonly alternate: Expression;
}

/** The comma operator. Empty, it does nothing. It is an lvalue if its last expression is. */
export interface Sequence extends Base {
  readonly kind: 'Sequence';
  readonly expressions: readonly Expression[];
}

/** The callee's type is the declared one, with its `forall`; the arguments and the call have the substituted types. */
export interface Call extends Base {
  readonly kind: 'Call';
  /** Of function type, or a pointer to one. */
  readonly callee: Expression;
  /** One for each parameter, and then those for `...`. A pack `Ts ...` is bound to a tuple and is one argument. */
  readonly arguments: readonly Expression[];
  readonly instance: Instance | undefined;
}

/** What a call supplies for the callee's `forall`, in its order. */
export interface Instance {
  readonly typeArguments: readonly Type[];
  /** A `Closure` for each function assertion, and an lvalue for each variable assertion. */
  readonly witnesses: readonly Expression[];
}

/** A function of the `type` given, which may use the locals, type variables and assertions around it. */
export interface Closure extends Base {
  readonly kind: 'Closure';
  readonly parameters: readonly Entity[];
  /** A full expression. Its value, unless the result type is `void`, is returned as raw bits. */
  readonly value: Expression;
  /** The enclosing function's assertion, where the closure does nothing but call it. */
  readonly forwards: Entity | undefined;
}

/** A builtin of gcc, or another form that is written out like a call, such as `__builtin_va_arg( list, int )`. */
export interface Builtin extends Base {
  readonly kind: 'Builtin';
  readonly name: string;
  readonly arguments: readonly (Expression | { readonly kind: 'Type'; readonly type: Type })[];
}

/** One step: an anonymous member on the way has its own `Member`. */
export interface Member extends Base {
  readonly kind: 'Member';
  readonly object: Expression;
  readonly member: Entity;
}

export interface TupleElement extends Base {
  readonly kind: 'TupleElement';
  readonly object: Expression;
  readonly index: number;
}

export interface Subscript extends Base {
  readonly kind: 'Subscript';
  /** An array or a pointer. */
  readonly object: Expression;
  readonly index: Expression;
}

/** A tuple value made of the elements' raw bits. */
export interface Tuple extends Base {
  readonly kind: 'Tuple';
  readonly elements: readonly Expression[];
}

/**
 * An lvalue that lives until the end of its full expression. Evaluating it stores `value` in `symbol`, or runs
 * `construct`. Later parts of the full expression may name the symbol. At the end, or on an exception, `destroy`
 * runs for the temporaries that were evaluated, last first. `destroy` is a full expression of its own.
 */
export interface Temporary extends Base {
  readonly kind: 'Temporary';
  readonly symbol: Entity;
  readonly value: Expression | undefined;
  readonly construct: Expression | undefined;
  readonly destroy: Expression | undefined;
}

/** Runs `body`, a full expression, with `index` going over 0 to `count` - 1, up or down. */
export interface Repeat extends Base {
  readonly kind: 'Repeat';
  readonly index: Entity;
  readonly count: Expression;
  readonly isDescending: boolean;
  readonly body: Expression;
}

/** `length` is the value of a dimension, such as the variable `[N]`. */
export interface Measure extends Base {
  readonly kind: 'Measure';
  readonly operator: 'sizeof' | 'alignof' | 'length';
  readonly subject: Type;
}

export interface Offset extends Base {
  readonly kind: 'Offset';
  readonly subject: Type;
  readonly member: Entity;
}

/** C's compound literal: it lives as long as the enclosing block. */
export interface Literal extends Base {
  readonly kind: 'Literal';
  readonly initializer: Initializer;
}

/** [GNU] The value is that of the last statement, unless the type is `void`. */
export interface StatementValue extends Base {
  readonly kind: 'StatementValue';
  readonly body: Block;
}

export interface LabelAddress extends Base {
  readonly kind: 'LabelAddress';
  readonly label: Entity;
}

export type Expression =
  | Constant
  | Name
  | Dereference
  | AddressOf
  | Unary
  | Binary
  | Assign
  | Cast
  | Conditional
  | Sequence
  | Call
  | Closure
  | Builtin
  | Member
  | TupleElement
  | Subscript
  | Tuple
  | Temporary
  | Repeat
  | Measure
  | Offset
  | Literal
  | StatementValue
  | LabelAddress;
