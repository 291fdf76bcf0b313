// What the compat codemods for declarations and statements have in common.
import { closest, defineCodemod, findDefects, nodesOfKind, remembered, unitOf, writtenAt } from 'cfa-migrate';
import type { Code, Codemod, Context, Node, NodeKind, NodeOf, Span, Token } from 'cfa-migrate';
import { wholeProgramOf } from './linkage/whole-program.js';

export function compatCodemod(codemod: Omit<Codemod, 'stage'>): Codemod {
  return defineCodemod({
    ...codemod,
    stage: 'compat',
    plan(context) {
      wholeProgramOf(context);
      codemod.plan(context);
    },
  });
}

const nodesOfPrograms = new WeakMap<Context['units'], Map<NodeKind, readonly Node[]>>();

/** Every node of a kind in the project's files. One in a header appears once for each unit. */
export function allNodes<Kind extends NodeKind>(context: Context, kind: Kind): readonly NodeOf<Kind>[] {
  const byKind = remembered(nodesOfPrograms, context.units, () => new Map<NodeKind, readonly Node[]>());
  const gather = (): Node[] => ([] as Node[]).concat(...context.units.map(({ tree }) => nodesOfKind(tree, kind)));
  return remembered(byKind, kind, gather) as readonly NodeOf<Kind>[];
}

/** The nodes that meet one defect of the reference. `kind` is the kind that the defect's shape tests. */
export function defectiveNodes<Kind extends NodeKind>(context: Context, id: string, kind: Kind): NodeOf<Kind>[] {
  const nodes = context.units.flatMap(({ tree }) => findDefects(tree, id).map(({ node }) => node));
  return nodes.filter((node): node is NodeOf<Kind> => node.kind === kind);
}

export const tokenBefore = (node: Node): Token => unitOf(node).source.tokens[node.first.index - 1];
export const tokenAfter = (node: Node): Token => unitOf(node).source.tokens[node.last.index + 1];

/** Whether `inner` lies within `outer`, which is in the same unit. */
export function isWithin(inner: Node, outer: Node): boolean {
  return inner.first.index >= outer.first.index && inner.last.index <= outer.last.index;
}

/** The node or its ancestor that stands directly in a block or in the file. */
export function itemOf(node: Node): Node {
  let item = node;
  while (item.parent && item.parent.kind !== 'Block' && item.parent.kind !== 'TranslationUnit') item = item.parent;
  return item;
}

/** The node or its ancestor that stands directly in the file. */
export function topLevelItemOf(node: Node): Node {
  let item = node;
  for (let block = closest(item, 'Block'); block; block = closest(item, 'Block')) item = block;
  return itemOf(item);
}

/** The line of an offset, without its line end. */
export function lineAround({ file, start }: Span): Span {
  const line = file.lineAt(start);
  const text = file.text.slice(file.lineStart(line), file.lineStart(line + 1));
  const from = file.lineStart(line) + (line === 1 && text.startsWith('\xEF\xBB\xBF') ? 3 : 0);
  return { file, start: from, end: file.lineStart(line) + text.replace(/\r?\n$|\r$/, '').length };
}

export const startOf = ({ file, start }: Span): Span => ({ file, start, end: start });
export const endOf = ({ file, end }: Span): Span => ({ file, start: end, end });

/** The place where a new line can start before a token that begins its own: ahead of the indentation. */
export function lineStartBefore(token: Span): Span {
  const line = lineAround(token);
  return /^\s*$/.test(token.file.text.slice(line.start, token.start)) ? startOf(line) : startOf(token);
}

/** The place where a new line can start after a directive or a declaration: behind the comments that end its line. */
export function lineEndAfter({ file, end }: Span): Span {
  const trivia = /(?:[ \t]*(?:\/\*[^]*?\*\/|\/\/[^\r\n]*))*/y;
  trivia.lastIndex = end;
  return endOf({ file, start: end, end: end + (trivia.exec(file.text)?.[0].length ?? 0) });
}

/** The nodes one after another, each followed by a space. */
export const spaced = (nodes: readonly Node[]): Code => nodes.map((node) => [node, ' ']);

/** Where to put a replacement that is right for this one use: a macro use that is the whole node, not the macro's body. */
export function useOf(context: Context, node: Node): Node | Span {
  return (node.first.expansion && context.spanOf(node)) ?? node;
}

/** The token itself, or the name or the closing parenthesis of the outermost macro use that it comes from. */
export function outermost(token: Token, side: 'name' | 'close'): Token {
  let { expansion } = token;
  while (expansion?.name.expansion) expansion = expansion.name.expansion;
  return expansion ? writtenAt(expansion[side]) : token;
}
