// The grammar reads chains as flat lists of nodes that each lack one part. These functions link such lists into trees.
import type * as Syntax from './nodes.js';
import { binaryPrecedence } from './precedence.js';

type Open<Node> = { -readonly [Key in keyof Node]: Node[Key] };
type Expression = Syntax.Expression;

/** Precedence climbing. Each link holds its operator and the operand after it. */
export function binaries(head: Expression, links: Open<Syntax.BinaryExpression>[]): Expression {
  if (links.length === 0) return head;
  let next = 0;
  const climb = (start: Expression, minimum: number): Expression => {
    let left = start;
    while (next < links.length && binaryPrecedence[links[next].operator] >= minimum) {
      const link = links[next++];
      link.left = left;
      link.right = climb(link.right, binaryPrecedence[link.operator] + 1);
      link.first = left.first;
      link.last = link.right.last;
      left = link;
    }
    return left;
  };
  return climb(head, 0);
}

export function assignments(head: Expression, links: Open<Syntax.AssignmentExpression>[]): Expression {
  for (let place = links.length - 1; place >= 0; place--) {
    const link = links[place];
    link.left = place === 0 ? head : links[place - 1].right;
    link.first = link.left.first;
    link.last = link.right.last;
    if (place > 0) links[place - 1].right = link;
  }
  return links.length === 0 ? head : links[0];
}

export function conditionals(head: Expression, links: Open<Syntax.ConditionalExpression>[]): Expression {
  for (let place = links.length - 1; place >= 0; place--) {
    const link = links[place];
    link.condition = place === 0 ? head : links[place - 1].alternate;
    link.first = link.condition.first;
    link.last = link.alternate.last;
    if (place > 0) links[place - 1].alternate = link;
  }
  return links.length === 0 ? head : links[0];
}

type Suffix = Open<
  | Syntax.CallExpression
  | Syntax.PostfixExpression
  | Syntax.PostfixCallExpression
  | Extract<Expression, { object: Expression }>
>;

/** The one token of `p->1.0` gives a list of suffixes. */
export function suffixes(head: Expression, links: (Suffix | Suffix[])[]): Expression {
  let operand = head;
  for (const link of links) {
    if (Array.isArray(link)) {
      operand = suffixes(operand, link);
      continue;
    }
    if (link.kind === 'CallExpression') link.callee = operand;
    else if (link.kind === 'PostfixExpression' || link.kind === 'PostfixCallExpression') link.operand = operand;
    else link.object = operand;
    link.first = head.first;
    operand = link;
  }
  return operand;
}

export function declarator(
  pointers: Open<Syntax.PointerDeclarator>[],
  core: Syntax.Declarator | undefined,
  links: Open<Syntax.ArrayDeclarator | Syntax.FunctionDeclarator>[],
): Syntax.Declarator | undefined {
  let inner = core;
  for (const link of links) {
    link.inner = inner;
    if (inner) link.first = inner.first;
    inner = link;
  }
  for (let place = pointers.length - 1; place >= 0; place--) {
    const pointer = pointers[place];
    // `&&` comes as a reference that already holds the second one.
    const innermost = (pointer.inner ?? pointer) as Open<Syntax.PointerDeclarator>;
    innermost.inner = inner;
    if (inner) pointer.last = innermost.last = inner.last;
    inner = pointer;
  }
  return inner;
}

export function initDeclarator(
  node: Open<Syntax.InitDeclarator>,
  start: Syntax.Node,
  declared: Syntax.Declarator,
  asmLabel: Syntax.StringLiteral | null,
  attributes: Syntax.AttributeSpecifier[],
): Syntax.InitDeclarator {
  node.first = start.first;
  node.declarator = declared;
  node.asmLabel = asmLabel ?? undefined;
  node.attributes = attributes;
  return node;
}

/** `[int] f(), g() { ... }` distributes its specifiers over a declaration and a definition. */
export function listedDefinition(
  declaration: Open<Syntax.Declaration>,
  definition: Syntax.FunctionDefinition,
): Syntax.DistributionBlock {
  const { specifiers, declarators } = declaration;
  Object.assign(declaration, {
    specifiers: [],
    first: declarators[0].first,
    last: declarators[declarators.length - 1].last,
  });
  const items = [declaration, definition];
  return {
    kind: 'DistributionBlock',
    first: declaration.first,
    last: definition.last,
    parent: undefined,
    specifiers,
    items,
  };
}

export function labels(
  links: Open<Syntax.CaseStatement | Syntax.LabeledStatement>[],
  body: Syntax.Statement | undefined,
): Syntax.Statement {
  let inner = body;
  for (const link of links.toReversed()) {
    link.body = inner;
    if (inner) link.last = inner.last;
    inner = link;
  }
  return links[0];
}

export function ifChain(
  head: Open<Syntax.IfStatement>,
  tail: Open<Syntax.IfStatement>[],
  alternate: Syntax.Statement | undefined,
): Syntax.IfStatement {
  let inner = alternate;
  for (let place = tail.length - 1; place >= -1; place--) {
    const link = place < 0 ? head : tail[place];
    link.alternate = inner;
    if (inner) link.last = inner.last;
    inner = link;
  }
  return head;
}

export function direction(
  operator: string | null | undefined,
): Pick<Syntax.LoopRange, 'isDescending' | 'isInclusive' | 'equality'> {
  const text = operator ?? '~';
  return {
    isDescending: text.startsWith('-'),
    isInclusive: text.endsWith('~='),
    equality: text.endsWith('==') ? '==' : text.endsWith('!=') ? '!=' : undefined,
  };
}

/** The first expression of a range is its low bound, or its high bound if no other follows. */
export function loopStart(range: Open<Syntax.LoopRange>, start: Expression): Syntax.LoopRange {
  if (range.high) range.low = start;
  else range.high = start;
  return range;
}

export function loopIndex(
  clause: Open<Syntax.LoopRange | Syntax.LoopControl>,
  index: Syntax.Declaration | Expression | undefined,
): Syntax.LoopRange | Syntax.LoopControl {
  if (clause.kind === 'LoopControl') clause.initializer = index;
  else clause.index = index as Syntax.LoopRange['index'];
  return clause;
}
