import { writtenAt } from '../preprocess/token.js';
import type { Node, NodeKind, NodeOf, TranslationUnit } from '../syntax/nodes.js';
import { walk } from '../syntax/traverse.js';
import { append, remembered } from './collections.js';

const indexes = new WeakMap<TranslationUnit, Map<NodeKind, Node[]>>();

/** Every node of a kind outside system headers, in the order of the text. One walk of the tree serves all kinds. */
export function nodesOfKind<Kind extends NodeKind>(tree: TranslationUnit, kind: Kind): readonly NodeOf<Kind>[] {
  return (remembered(indexes, tree, () => indexByKind(tree)).get(kind) ?? []) as NodeOf<Kind>[];
}

function indexByKind(tree: TranslationUnit): Map<NodeKind, Node[]> {
  const index = new Map<NodeKind, Node[]>();
  walk(tree, (node) => {
    const isItem = node.parent === tree || node.parent?.kind === 'LinkageBlock';
    if (isItem && writtenAt(node.first).file.isSystem) return false;
    append(index, node.kind, node);
    return true;
  });
  return index;
}
