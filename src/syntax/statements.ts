import type {
  AttributeSpecifier,
  BlockDeclaration,
  Declaration,
  ParameterDeclaration,
  TypeName,
} from './declarations.js';
import type { Expression, Identifier, StringLiteral } from './expressions.js';
import type { Node, NodeBase } from './nodes.js';

export type BlockItem = Statement | BlockDeclaration;

export interface Block extends NodeBase {
  readonly kind: 'Block';
  readonly items: readonly BlockItem[];
}

export interface ExpressionStatement extends NodeBase {
  readonly kind: 'ExpressionStatement';
  readonly expression: Expression;
}

/** `;`, also with attributes such as `fallthrough`. */
export interface EmptyStatement extends NodeBase {
  readonly kind: 'EmptyStatement';
  readonly attributes: readonly AttributeSpecifier[];
}

/** Cforall allows `if ( declaration )` and `if ( declaration; condition )`. */
export interface IfStatement extends NodeBase {
  readonly kind: 'IfStatement';
  readonly declaration: Declaration | undefined;
  readonly condition: Expression | undefined;
  readonly consequent: Statement;
  readonly alternate: Statement | undefined;
}

/** The clauses are not nested: the body holds `CaseStatement`s wherever the text has them. */
export interface SwitchStatement extends NodeBase {
  readonly kind: 'SwitchStatement';
  readonly keyword: 'switch' | 'choose';
  readonly condition: Expression;
  readonly body: Statement;
}

/** A `case` label, or `default` if there are no values. There is no body before `}` or before a declaration. */
export interface CaseStatement extends NodeBase {
  readonly kind: 'CaseStatement';
  readonly values: readonly (Expression | ValueRange)[];
  readonly body: Statement | undefined;
}

/** `low ... high` or `low ~ high`, inclusive, in a `case` or a designator. */
export interface ValueRange extends NodeBase {
  readonly kind: 'ValueRange';
  readonly low: Expression;
  readonly high: Expression;
}

/** There is no body before `}` or before a declaration. */
export interface LabeledStatement extends NodeBase {
  readonly kind: 'LabeledStatement';
  readonly label: Identifier;
  readonly attributes: readonly AttributeSpecifier[];
  readonly body: Statement | undefined;
}

interface LoopBase extends NodeBase {
  readonly body: Statement;
  /** Cforall's loop `else`. */
  readonly alternate: Statement | undefined;
}

export interface WhileStatement extends LoopBase {
  readonly kind: 'WhileStatement';
  readonly declaration: Declaration | undefined;
  readonly condition: Expression | undefined;
}

export interface DoStatement extends LoopBase {
  readonly kind: 'DoStatement';
  readonly condition: Expression | undefined;
}

/** C's `for`, and Cforall's `for ()`. */
export interface ForStatement extends LoopBase {
  readonly kind: 'ForStatement';
  /** A declaration includes its `;`. */
  readonly initializer: Declaration | Expression | undefined;
  readonly condition: Expression | undefined;
  readonly step: Expression | undefined;
}

/** A Cforall loop over ranges, which `:` joins. */
export interface RangeStatement extends LoopBase {
  readonly kind: 'RangeStatement';
  readonly ranges: readonly (LoopRange | LoopControl)[];
}

/** `index; low ~ high ~ step`. In `for ( n )` only `high` is there. */
export interface LoopRange extends NodeBase {
  readonly kind: 'LoopRange';
  /** A bare name, or a declaration of one variable without an initializer. */
  readonly index: Identifier | Declaration | undefined;
  readonly low: Expression | undefined;
  readonly isDescending: boolean;
  readonly isInclusive: boolean;
  /** The test of `~==` and `~!=`, which replaces the usual comparison. */
  readonly equality: '==' | '!=' | undefined;
  /** A type is an enumeration to run through. */
  readonly high: Expression | TypeName;
  readonly step: Expression | undefined;
}

/** C's three clauses, where they are joined to another range. */
export interface LoopControl extends NodeBase {
  readonly kind: 'LoopControl';
  readonly initializer: Declaration | Expression | undefined;
  readonly condition: Expression | undefined;
  readonly step: Expression | undefined;
}

export interface GotoStatement extends NodeBase {
  readonly kind: 'GotoStatement';
  readonly label: Identifier;
}

/** [GNU] `goto *target;`. */
export interface ComputedGotoStatement extends NodeBase {
  readonly kind: 'ComputedGotoStatement';
  readonly target: Expression;
}

export interface BreakStatement extends NodeBase {
  readonly kind: 'BreakStatement';
  readonly label: Identifier | undefined;
}

export interface ContinueStatement extends NodeBase {
  readonly kind: 'ContinueStatement';
  readonly label: Identifier | undefined;
}

export interface FallthroughStatement extends NodeBase {
  readonly kind: 'FallthroughStatement';
  readonly label: Identifier | undefined;
  readonly isToDefault: boolean;
}

export interface ReturnStatement extends NodeBase {
  readonly kind: 'ReturnStatement';
  readonly value: Expression | undefined;
}

export interface WithStatement extends NodeBase {
  readonly kind: 'WithStatement';
  readonly objects: readonly Expression[];
  readonly body: Statement;
}

export interface ThrowStatement extends NodeBase {
  readonly kind: 'ThrowStatement';
  readonly isResumption: boolean;
  readonly value: Expression | undefined;
}

export interface TryStatement extends NodeBase {
  readonly kind: 'TryStatement';
  readonly body: Block;
  readonly handlers: readonly CatchClause[];
  readonly finalizer: Block | undefined;
}

export interface CatchClause extends NodeBase {
  readonly kind: 'CatchClause';
  readonly isResumption: boolean;
  readonly parameter: ParameterDeclaration;
  readonly condition: Expression | undefined;
  readonly body: Block;
}

/** [GNU] Also stands at file scope. */
export interface AsmStatement extends NodeBase {
  readonly kind: 'AsmStatement';
  /** Of `volatile`, `inline` and `goto`. */
  readonly qualifiers: readonly string[];
  readonly template: StringLiteral;
  /** Whether a colon follows the template, which changes what `%` means in it. */
  readonly isExtended: boolean;
  readonly outputs: readonly AsmOperand[];
  readonly inputs: readonly AsmOperand[];
  readonly clobbers: readonly StringLiteral[];
  readonly labels: readonly Identifier[];
}

export interface AsmOperand extends NodeBase {
  readonly kind: 'AsmOperand';
  readonly name: string | undefined;
  readonly constraint: StringLiteral;
  readonly value: Expression;
}

/** A construct of Cforall's concurrency, such as `waitfor` or `suspend`. It is parsed and reprinted, not resolved. */
export interface ConcurrencyStatement extends NodeBase {
  readonly kind: 'ConcurrencyStatement';
  readonly keyword: string;
  readonly parts: readonly Node[];
}

export type Loop = WhileStatement | DoStatement | ForStatement | RangeStatement;

export type Statement =
  | Block
  | ExpressionStatement
  | EmptyStatement
  | IfStatement
  | SwitchStatement
  | CaseStatement
  | LabeledStatement
  | Loop
  | GotoStatement
  | ComputedGotoStatement
  | BreakStatement
  | ContinueStatement
  | FallthroughStatement
  | ReturnStatement
  | WithStatement
  | ThrowStatement
  | TryStatement
  | AsmStatement
  | ConcurrencyStatement;

export type StatementNode = Statement | ValueRange | LoopRange | LoopControl | CatchClause | AsmOperand;
