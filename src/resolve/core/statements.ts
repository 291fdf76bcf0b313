// Every expression that a statement holds is a full expression.
import type { Token } from '../../preprocess/token.js';
import type { Expression as SyntaxExpression } from '../../syntax/nodes.js';
import type { Entity } from '../../types/entities.js';
import type { Closure, Expression } from './expressions.js';

interface Base {
  readonly at: Token;
}

/** C's initialization: whatever is not named is zero. A string may initialize a character array. */
export type Initializer = Expression | InitializerList;

export interface InitializerList {
  readonly kind: 'InitializerList';
  /** Each path leads from the object to one part, by members (anonymous ones too) and array or tuple indexes. */
  readonly parts: readonly { readonly path: readonly (Entity | number)[]; readonly value: Expression }[];
}

export interface Block extends Base {
  readonly kind: 'Block';
  readonly items: readonly Statement[];
}

/**
 * Defines a variable, of any storage. `construct` runs after `initializer`: for a global before `main`, and for a
 * static local when first reached. `destroy` runs on every way out of the block, or else at exit.
 */
export interface Declare extends Base {
  readonly kind: 'Declare';
  readonly symbol: Entity;
  readonly initializer: Initializer | undefined;
  readonly construct: Expression | undefined;
  readonly destroy: Expression | undefined;
}

/** Runs `action` on every way out of the rest of the block, as a destructor does for its members. */
export interface Defer extends Base {
  readonly kind: 'Defer';
  readonly action: Expression;
}

/** Also stands in a block, as a nested function. */
export interface FunctionBody extends Base {
  readonly kind: 'Function';
  /** Its type's `forall` is the one that the body's types and assertions belong to. */
  readonly symbol: Entity;
  readonly parameters: readonly Entity[];
  /** The object that `Return.construct` builds; none for `void`. */
  readonly result: Entity | undefined;
  readonly body: Block;
}

export interface Evaluate extends Base {
  readonly kind: 'Evaluate';
  readonly expression: Expression;
}

export interface If extends Base {
  readonly kind: 'If';
  readonly condition: Expression;
  readonly consequent: Statement;
  readonly alternate: Statement | undefined;
}

/** Any loop. What its header declares stands before it, in a block around both. */
export interface Loop extends Base {
  readonly kind: 'Loop';
  /** The `Jump`s that leave or continue it name this. */
  readonly target: JumpTarget;
  readonly testsFirst: boolean;
  readonly condition: Expression | undefined;
  readonly step: Expression | undefined;
  readonly body: Statement;
  /** Runs when the condition fails. */
  readonly alternate: Statement | undefined;
}

/** Always falls through: the breaks of a `choose` are `Jump`s, and declarations before the first case are hoisted. */
export interface Switch extends Base {
  readonly kind: 'Switch';
  readonly target: JumpTarget;
  readonly condition: Expression;
  readonly body: Statement;
}

/** The label alone, as an item of a block. No ranges make it `default`. */
export interface Case extends Base {
  readonly kind: 'Case';
  readonly ranges: readonly { readonly low: bigint; readonly high: bigint }[];
}

/** The label alone, as an item of a block. Labels of one function may have equal names. */
export interface Label extends Base {
  readonly kind: 'Label';
  readonly label: Entity;
}

/** A block or an `if` that a labelled `break` may leave. */
export interface Breakable extends Base {
  readonly kind: 'Breakable';
  readonly target: JumpTarget;
  readonly body: Statement;
}

export interface JumpTarget {
  readonly id: number;
}

/** The target need not be the innermost one. */
export interface Jump extends Base {
  readonly kind: 'Jump';
  readonly action: 'break' | 'continue';
  readonly target: JumpTarget;
}

export interface Goto extends Base {
  readonly kind: 'Goto';
  /** A label, or an address. `fallthrough` is a `Goto`. */
  readonly target: Entity | Expression;
}

/** With `construct`, that builds the function's `result`, which is then returned. */
export interface Return extends Base {
  readonly kind: 'Return';
  readonly value: Expression | undefined;
  readonly construct: Expression | undefined;
}

export interface Throw extends Base {
  readonly kind: 'Throw';
  readonly isResumption: boolean;
  /** None for a re-raise. */
  readonly raised: Raised | undefined;
}

export interface Raised {
  /** An lvalue whose first member points to its table, which says how to match, copy and destroy it. */
  readonly object: Expression;
  /** `void ( E & )`, the default handler. */
  readonly fallback: Closure;
}

export interface Try extends Base {
  readonly kind: 'Try';
  readonly body: Block;
  readonly handlers: readonly Handler[];
  readonly finalizer: Block | undefined;
}

export interface Handler {
  readonly isResumption: boolean;
  /** The address that the table of a matching exception holds. None matches every exception. */
  readonly typeId: Expression | undefined;
  /** A pointer or a reference to the exception, for the condition and the body. */
  readonly parameter: Entity;
  readonly condition: Expression | undefined;
  readonly body: Block;
}

export interface Asm extends Base {
  readonly kind: 'Asm';
  readonly qualifiers: readonly string[];
  /** Strings are in C's spelling. */
  readonly template: string;
  readonly isExtended: boolean;
  readonly outputs: readonly AsmOperand[];
  readonly inputs: readonly AsmOperand[];
  readonly clobbers: readonly string[];
  readonly labels: readonly Entity[];
}

export interface AsmOperand {
  readonly name: string | undefined;
  readonly constraint: string;
  readonly value: Expression;
}

export interface Pragma extends Base {
  readonly kind: 'Pragma';
  readonly text: string;
}

export type Statement =
  | Block
  | Declare
  | Defer
  | FunctionBody
  | Evaluate
  | If
  | Loop
  | Switch
  | Case
  | Label
  | Breakable
  | Jump
  | Goto
  | Return
  | Throw
  | Try
  | Asm
  | Pragma;

/** Types and prototypes are not items: whoever needs one finds it through an entity or a type. */
export interface CoreUnit {
  /** The definitions outside system headers, in order. */
  readonly items: readonly (Declare | FunctionBody | Asm | Pragma)[];
  /** The definition of a function or a static variable in a system header, resolved when first asked for. */
  systemDefinition(symbol: Entity): FunctionBody | Declare | undefined;
  /** The variable, declared earlier in the function, that holds the length of a variable-length array type. */
  lengthOf(size: SyntaxExpression): Expression | undefined;
}
