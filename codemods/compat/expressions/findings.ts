// What the comparison of the two languages finds. Each finding belongs to the codemod that proposes or reports it.
import type { ChangeSet, Code, Expansion, Fallback, Node, Token } from 'cfa-migrate';
import { spellingUseOf } from './views.js';

export type Topic =
  | 'void-pointers'
  | 'pointer-conversions'
  | 'null-pointers'
  | 'arithmetic'
  | 'compound-assignments'
  | 'enum-conversions'
  | 'atomics'
  | 'elements'
  | 'conditionals'
  | 'commas'
  | 'function-pointers'
  | 'indirect-calls'
  | 'variadic-arguments'
  | 'transparent-unions'
  | 'generic-selections';

export interface Rewrite {
  readonly topic: Topic;
  readonly node: Node;
  readonly title: string;
  readonly apply: (change: ChangeSet) => void;
}

export interface ManualEdit {
  readonly topic: Topic;
  readonly node: Node;
  readonly reason: string;
  readonly message: string;
}

/** The edit of one node. Where the node is its own hole, later edits wrap earlier ones. */
export interface Edit {
  readonly topic: Topic;
  readonly title: string;
  readonly code: Code;
  /** For text in a macro whose other expansions did not ask for the same. */
  readonly fallbacks?: readonly Fallback[];
  /** Whether it is right for every expansion. */
  readonly isGeneral?: boolean;
}

export class Findings {
  readonly rewrites: Rewrite[] = [];
  readonly manualEdits: ManualEdit[] = [];
  private readonly edits = new Map<Node, Edit>();

  /** Several edits of one node become one, so that their order does not depend on the order of the codemods. */
  edit(place: Node, requested: Edit): void {
    const node = argumentWithin(place) ?? place;
    const move = (code: Code): Code => mapHoles(code, (hole) => (hole === place ? node : undefined));
    const fallbacks = requested.fallbacks
      ?.filter(({ code, suits }) => code === requested.code || suits(place))
      .map(({ code, suits }) => ({ code: move(code), suits }));
    const edit = { ...requested, code: move(requested.code), fallbacks };
    const inner = this.edits.get(node);
    this.edits.set(node, inner ? compose(node, inner, edit) : edit);
    if (inner) return;
    this.rewrite(edit.topic, node, edit.title, (change) => {
      const { code, fallbacks, isGeneral } = this.edits.get(node) ?? edit;
      change.replace(node, code, isGeneral ? { general: true } : { fallbacks });
    });
  }

  rewrite(topic: Topic, node: Node, title: string, apply: Rewrite['apply']): void {
    this.rewrites.push({ topic, node, title, apply });
  }

  manual(topic: Topic, node: Node, reason: string, message: string): void {
    this.manualEdits.push({ topic, node, reason, message });
  }

  /** What the node is to become, if it is edited. */
  codeFor(node: Node): Code | undefined {
    return this.edits.get(node)?.code;
  }
}

/** The argument that a macro puts in these parentheses. Editing it leaves the macro's other uses alone. */
function argumentWithin(node: Node): Node | undefined {
  if (node.kind !== 'ParenExpression' || !spellingUseOf(node.first)) return undefined;
  const { expression } = node;
  const isArgument = [expression.first, expression.last].every((token) => isPassedTo(token, spellingUseOf(node.first)));
  return argumentWithin(expression) ?? (isArgument ? expression : undefined);
}

function isPassedTo(token: Token, use: Expansion | undefined): boolean {
  return token.origin !== undefined && (token.expansion === use || isPassedTo(token.origin, use));
}

/** Puts code in place of each node that `replacementOf` answers for. */
export function mapHoles(code: Code, replacementOf: (node: Node) => Code | undefined): Code {
  if (typeof code === 'string') return code;
  if (Array.isArray(code)) return code.map((part: Code) => mapHoles(part, replacementOf));
  return ('first' in code && replacementOf(code)) || code;
}

function compose(node: Node, inner: Edit, outer: Edit): Edit {
  const nest = (outside: Code, inside: Code): Code =>
    mapHoles(outside, (hole) => (hole !== node ? undefined : isWrapped(inside) ? inside : ['(', inside, ')']));
  const formsOf = ({ code, fallbacks = [], isGeneral }: Edit): readonly Fallback[] =>
    isGeneral ? [{ code, suits: () => true }] : fallbacks;
  const fallbacks = formsOf(outer).flatMap((outside) =>
    formsOf(inner).map((inside) => ({
      code: nest(outside.code, inside.code),
      suits: (other: Node) => outside.suits(other) && inside.suits(other),
    })),
  );
  return { ...inner, code: nest(outer.code, inner.code), fallbacks, isGeneral: inner.isGeneral && outer.isGeneral };
}

/** Whether the code is a literal or ends in its operand after a cast, and so can follow another cast. */
function isWrapped(code: Code): boolean {
  if (!Array.isArray(code)) return true;
  return code.length === 4 && code[0] === '(' && code[2] === ')';
}
