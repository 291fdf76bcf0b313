import type { ExternalItem, TranslationUnit } from '../../syntax/nodes.js';
import { unmentionedDeclarations } from '../../syntax/parser.js';
import type { ResolvedUnit } from '../annotations.js';
import { CContext } from './context.js';
import { resolveBlockItem } from './statements.js';

/** Types a unit by C's rules, as gcc reads it, and annotates its tree. What gcc merely warns about is no error. */
export function resolveC(tree: TranslationUnit): ResolvedUnit {
  const cx = new CContext();
  const resolveItem = (item: ExternalItem): void => {
    if (item.kind === 'LinkageBlock' || item.kind === 'DistributionBlock')
      cx.error(item, 'not-c', 'this block is not C');
    else resolveBlockItem(cx, item);
  };
  tree.items.forEach(resolveItem);
  const { fileScope, symbols, diagnostics } = cx;
  return {
    tree,
    symbols,
    diagnostics,
    lookUp: (name) => {
      unmentionedDeclarations(tree, name).forEach(resolveItem);
      return fileScope.own(name)?.slice(-1) ?? [];
    },

    lookUpTag: (name) => {
      unmentionedDeclarations(tree, name).forEach(resolveItem);
      return fileScope.findTag(name);
    },
  };
}
