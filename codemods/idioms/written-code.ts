// Questions about how code is spelled, for the codemods that change signatures.
import {
  commentsOf,
  isBool,
  unitOf,
  walk,
  writtenSpan,
  type Context,
  type Declarator,
  type Expression,
  type Node,
  type PointerDeclarator,
  type Span,
  type Token,
  type Type,
} from 'cfa-migrate';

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

/** Whether the statement is an item of a block, after any labels. */
export function isInBlock(statement: Node): boolean {
  let outer = statement.parent;
  while (outer?.kind === 'CaseStatement' || outer?.kind === 'LabeledStatement') outer = outer.parent;
  return outer?.kind === 'Block';
}

/** The comment that ends the line on which the node ends. */
export function trailingCommentOf(node: Node): Span | undefined {
  const { file, end } = writtenSpan(node);
  const start = end + (/^[ \t]*/.exec(file.text.slice(end, end + 200))?.[0].length ?? 0);
  return file.text[start] === '/' ? commentsOf(file).find((comment) => comment.start === start) : undefined;
}

/** The zero of a type, as code at `place` would spell it. */
export function zeroOf(type: Type, place: Node): string {
  if (type.kind === 'record') return '{ 0 }';
  const first = type.kind === 'enum' ? type.enumeration.enumerators.at(0) : undefined;
  if (first && (first.value === 0n || type.kind !== 'enum' || type.enumeration.flavour !== 'c')) return first.name;
  if (isBool(type)) return unitOf(place).source.macros.has('false') ? 'false' : '0';
  return type.kind === 'pointer' && unitOf(place).source.macros.has('NULL') ? 'NULL' : '0';
}

/** Whether two expressions are written alike, parentheses aside. */
export function isSameCode(a: Expression, b: Expression): boolean {
  const spell = (root: Expression): string => {
    const parts: unknown[] = [];
    walk(root, (node) => {
      if (node.kind === 'ParenExpression') return;
      const word = node.kind === 'Identifier' ? node.name : 'text' in node && node.text;
      parts.push(node.kind, 'operator' in node && node.operator, 'isArrow' in node && node.isArrow, word);
    });
    return parts.join();
  };
  return spell(a) === spell(b);
}

export function startsLine({ file, start }: Span): boolean {
  return file.text.slice(file.lineStart(file.lineAt(start)), start).trim() === '';
}

/** Whether `inner` lies within `outer`, in one unit. */
export function contains(outer: Node, inner: Node): boolean {
  return inner.first.index >= outer.first.index && inner.last.index <= outer.last.index;
}
