// The syntax tree of both dialects. It holds no semantic facts; resolve/annotations.ts adds those.
//
// A node spans a run of preprocessed tokens, so macros are parsed through their expansions, and comments, white
// space and directives stay in the file between the tokens. A missing part is `undefined`, never `null`.
import type { Token } from '../preprocess/token.js';
import type { DeclarationNode, Specifier, Declarator } from './declarations.js';
import type { ExpressionNode } from './expressions.js';
import type { StatementNode } from './statements.js';

export type * from './declarations.js';
export type * from './expressions.js';
export type * from './statements.js';

export interface NodeBase {
  readonly first: Token;
  readonly last: Token;
  /** Only the root has none. */
  parent: Node | undefined;
}

export type Node = ExpressionNode | StatementNode | DeclarationNode | Specifier | Declarator;
export type NodeKind = Node['kind'];
export type NodeOf<Kind extends NodeKind> = Extract<Node, { kind: Kind }>;
