import type { Diagnostic } from '../../source/diagnostic.js';
import type { TranslationUnit } from '../../syntax/nodes.js';
import { unmentionedDeclarations } from '../../syntax/parser.js';
import type { Entity } from '../../types/entities.js';
import type { ResolvedUnit } from '../annotations.js';
import type { CoreUnit } from '../core/index.js';
import { named } from '../core/build.js';
import { CforallContext } from './context.js';
import { resolveItem } from './declarations.js';
import { isLifetimeName } from './lookup.js';

/**
 * Annotates the tree by Cforall's rules. The core tree is sound only if there is no error. It is about as large as the
 * syntax tree, so a caller that will not lower it should not keep it.
 */
export function resolveCforall(tree: TranslationUnit, keepsCore = true): ResolvedUnit & { readonly core: CoreUnit } {
  const cx = new CforallContext();
  for (const item of tree.items) {
    resolveItem(cx, item);
    if (!keepsCore) cx.items.length = 0;
  }
  const { fileScope } = cx;
  const lookUp = (name: string): readonly Entity[] => {
    for (const item of unmentionedDeclarations(tree, name)) resolveItem(cx, item);
    return isLifetimeName(name)
      ? [...(fileScope.names?.values() ?? [])].flat().filter((entity) => entity.name === name)
      : (fileScope.own(name) ?? []);
  };
  return {
    tree,
    symbols: cx.symbols,
    // Later ones come from the system definitions that lowering asks for.
    get diagnostics() {
      // Whatever else is wrong with a concurrent program may only follow from that.
      const concurrency = cx.diagnostics.find(({ id }) => id === 'concurrency');
      return concurrency ? [concurrency] : distinct(cx.diagnostics);
    },
    lookUp,
    lookUpTag: (name) => {
      for (const item of unmentionedDeclarations(tree, name)) resolveItem(cx, item);
      return fileScope.findTag(name);
    },
    core: {
      items: cx.items as CoreUnit['items'],
      systemDefinition: (symbol) => cx.deferred.get(symbol)?.(),
      lengthOf: (size) => cx.lengths.get(size) ?? (size.symbol && named(size.symbol, size.first)),
    },
  };
}

/** The specifiers of a distribution block are resolved for each declaration in it, and so repeat their errors. */
function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return [
    ...new Map(
      diagnostics.map((each) => [`${each.span?.file.path} ${each.span?.start} ${each.message}`, each]),
    ).values(),
  ];
}
