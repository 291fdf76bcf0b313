// Questions about how code is spelled, for the codemods that change signatures.
import type { Context, Declarator, Node, PointerDeclarator, Span, Token } from 'cfa-migrate';

/** Whether the token stands in a file's running text or in a macro's argument, and not in a macro's body. */
export function isWritten(token: Token): boolean {
  let current: Token | undefined = token;
  while (current?.expansion) current = current.origin;
  return current !== undefined;
}

/** Whether the token stands in a file's running text, outside any macro's use. */
export function isPlain(token: Token): boolean {
  return token.expansion === undefined;
}

export function between(from: Span, to: Span): Span {
  return { file: from.file, start: from.end, end: to.start };
}

export function hasDirective({ file, start, end }: Span): boolean {
  return /^[ \t]*#/m.test(file.text.slice(start, end));
}

/** Whether a comment lies in the span or follows it on its last line. */
export function hasComment({ file, start, end }: Span): boolean {
  return /\/[*/]/.test(file.text.slice(start, file.lineStart(file.lineAt(end) + 1)));
}

/** The `*` that is applied directly to a declarator's name, or to where its name would be. */
export function innermostPointer(declarator: Declarator | undefined): PointerDeclarator | undefined {
  let innermost: PointerDeclarator | undefined;
  for (let current = declarator; current && current.kind !== 'Identifier'; current = current.inner) {
    if (current.kind !== 'PointerDeclarator') return undefined;
    innermost = current;
  }
  return innermost;
}

/** The node with the parentheses around it that are its author's own, as in `(*p).m`, and so can go with it. */
export function withOwnParens(context: Context, node: Node): Node {
  let outer = node;
  while (outer.parent?.kind === 'ParenExpression' && isWritten(outer.parent.first) && context.spanOf(outer.parent))
    outer = outer.parent;
  return outer;
}
