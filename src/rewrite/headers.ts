// A header is edited once for all units, but its macros and typedefs can make it a different program in each.
import { remembered } from '../analysis/collections.js';
import type { ResolvedUnit } from '../resolve/annotations.js';
import type { SourceFile } from '../source/file.js';
import type { Expression, Node } from '../syntax/nodes.js';
import { isExpression, walk } from '../syntax/traverse.js';
import { spellType } from '../types/spelling.js';
import type { Option } from './patch.js';
import type { Edit, Obstacle, Proposal } from './proposal.js';
import { isNode, shownSpan, spanKey } from './spans.js';

function typing({ type, convertedTo }: Expression): string {
  return [type, convertedTo].map((each) => each && spellType(each.canonical)).join(' as ');
}

export class HeaderCheck {
  private readonly readers = new Map<SourceFile, ResolvedUnit[]>();
  private readonly twins = new Map<SourceFile, Map<string, Expression[]>>();
  private readonly wishes = new Map<Node, Set<string>>();

  constructor(units: readonly ResolvedUnit[], options: ReadonlyMap<Edit, readonly Option[]>) {
    for (const unit of units)
      for (const file of unit.tree.source.files) remembered(this.readers, file, () => []).push(unit);
    for (const [{ place }, list] of options) {
      if (isNode(place)) for (const { patch } of list) remembered(this.wishes, place, () => new Set()).add(patch.key);
    }
  }

  /** Objects to an edit of an expression that another unit types differently, unless that unit asks for it too. */
  obstacleTo({ patch, isGeneral }: Option, { place }: Edit, { codemod }: Proposal): Obstacle | undefined {
    if (isGeneral || codemod.stage !== 'compat' || !isNode(place) || !isExpression(place)) return undefined;
    if (place.first.expansion || place.last.expansion) return undefined;
    const span = shownSpan(place);
    const readers = this.readers.get(span.file) ?? [];
    // The configurations of one source all matter to its owner, and a fix that one needs is better made than left.
    if (readers.length < 2 || readers.every(({ tree }) => tree.source.file === span.file)) return undefined;
    const twins = this.expressionsIn(span.file).get(spanKey(span)) ?? [];
    const differs = (twin: Expression): boolean =>
      twin.kind === place.kind && !this.wishes.get(twin)?.has(patch.key) && typing(twin) !== typing(place);
    if (!twins.some(differs)) return undefined;
    const message = 'this code has other types in another file that includes it, where the change would be wrong';
    return { reason: 'header-differs', message, blocker: span };
  }

  private expressionsIn(file: SourceFile): ReadonlyMap<string, readonly Expression[]> {
    return remembered(this.twins, file, () => {
      const found = new Map<string, Expression[]>();
      for (const item of (this.readers.get(file) ?? []).flatMap(({ tree }) => tree.items)) {
        if (shownSpan(item).file !== file) continue;
        walk(item, (node) => {
          if (isExpression(node) && !node.first.expansion && !node.last.expansion)
            remembered(found, spanKey(shownSpan(node)), () => []).push(node);
        });
      }
      return found;
    });
  }
}
