// Removing a node must leave valid syntax: a list loses a comma with its item, and a body cannot just vanish.
import { remembered } from '../analysis/collections.js';
import type { Token } from '../preprocess/token.js';
import type { Declaration, Node } from '../syntax/nodes.js';
import { childKeys, unitOf } from '../syntax/traverse.js';
import type { Edit } from './proposal.js';
import type { TokenRange } from './sites.js';

const commaLists = new Set([
  'declarators',
  'arguments',
  'parameters',
  'oldStyleNames',
  'enumerators',
  'elements',
  'expressions',
  'values',
]);

function commaListOf(node: Node): readonly Node[] | undefined {
  const { parent } = node;
  if (!parent) return undefined;
  if (parent.kind === 'InitializerList') return parent.items;
  const slots = parent as unknown as Readonly<Record<string, readonly Node[] | undefined>>;
  const key = (childKeys[parent.kind] as readonly string[]).find(
    (name) => commaLists.has(name) && slots[name]?.includes(node),
  );
  return key === undefined ? undefined : slots[key];
}

/** Whether the node is the one statement that an `if`, an `else`, a loop or the like controls. */
export function isBareBody(node: Node): boolean {
  const { parent } = node;
  if (parent?.kind === 'IfStatement') return parent.consequent === node || parent.alternate === node;
  if (!parent || parent.kind === 'CaseStatement' || parent.kind === 'LabeledStatement') return false;
  return parent.kind.endsWith('Statement') && 'body' in parent && parent.body === node;
}

function definesTag({ specifiers }: Declaration): boolean {
  return specifiers.some(
    (specifier) =>
      (specifier.kind === 'RecordSpecifier' && specifier.members) ||
      (specifier.kind === 'EnumSpecifier' && specifier.enumerators),
  );
}

function neighbour(node: Node, direction: -1 | 1): Token {
  return unitOf(node).source.tokens[(direction < 0 ? node.first : node.last).index + direction];
}

function cut(place: Node, first: Token = place.first, last: Token = place.last): Edit {
  return { place, range: { first, last }, code: '', mode: 'replace' };
}

const tokenRange = (token: Token): TokenRange => ({ first: token, last: token });

/** Cuts an item and its comma. A comment between them stays exactly where it is. */
function cutPair(item: Node, left: TokenRange, right: TokenRange): Edit[] {
  const [{ file, end, expansion }, next] = [left.last, right.first];
  const isCommented = !expansion && !next.expansion && /\/[*/]/.test(file.text.slice(end, next.start));
  if (!isCommented) return [cut(item, left.first, right.last)];
  return [left, right].map(({ first, last }) => cut(item, first, last));
}

function cutFromList(list: readonly Node[], removed: ReadonlySet<Node>): Edit[] {
  const { parent } = list[0];
  const lastKept = list.findLastIndex((item) => !removed.has(item));
  if (lastKept < 0 && parent?.kind === 'Declaration' && !definesTag(parent)) return [cutAlone(parent, removed)];
  return list.flatMap((item, index): Edit[] => {
    if (!removed.has(item)) return [];
    if (index < lastKept) return cutPair(item, item, tokenRange(neighbour(item, 1)));
    if (index > 0) return cutPair(item, tokenRange(neighbour(item, -1)), item);
    return [parent?.kind === 'FunctionDeclarator' ? { place: item, code: 'void', mode: 'replace' } : cut(item)];
  });
}

/** Whether a `case` that loses its statement still has another one of its own after it. */
function caseKeepsStatement(label: Node, removed: ReadonlySet<Node>): boolean {
  let outermost = label;
  while (outermost.parent?.kind === 'CaseStatement') outermost = outermost.parent;
  if (outermost.parent?.kind !== 'Block') return false;
  const items: readonly Node[] = outermost.parent.items;
  let next = items.indexOf(outermost) + 1;
  while (removed.has(items[next])) next++;
  return next < items.length && items[next].kind !== 'CaseStatement' && items[next].kind !== 'Declaration';
}

function cutAlone(node: Node, removed: ReadonlySet<Node>): Edit {
  const { parent } = node;
  const isElse = parent?.kind === 'IfStatement' && parent.alternate === node;
  // Without its `else`, an inner `if` would take over that of an outer one.
  if (isElse && !isBareBody(parent)) return cut(node, neighbour(node, -1));
  const needsStatement =
    isBareBody(node) ||
    (parent?.kind === 'ForStatement' && node.kind === 'Declaration') ||
    (parent?.kind === 'LabeledStatement' && parent.body === node) ||
    (parent?.kind === 'CaseStatement' && !caseKeepsStatement(parent, removed));
  return needsStatement ? { place: node, code: ';', mode: 'replace' } : cut(node);
}

export function removalsOf(removed: ReadonlySet<Node>): Edit[] {
  const edits = new Map<Node | readonly Node[], Edit[]>();
  for (const node of removed) {
    const list = commaListOf(node);
    remembered(edits, list ?? node, () => (list ? cutFromList(list, removed) : [cutAlone(node, removed)]));
  }
  return [...edits.values()].flat();
}
