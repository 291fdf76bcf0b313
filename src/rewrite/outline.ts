import { remembered } from '../analysis/collections.js';
import type { ResolvedUnit } from '../resolve/annotations.js';
import type { SourceFile, Span } from '../source/file.js';
import type { ExternalItem } from '../syntax/nodes.js';
import { firstFrom, shownSpan } from './spans.js';

/** Where the top-level declarations of each file lie. */
export class Outline {
  private readonly items = new Map<SourceFile, Span[]>();

  constructor(units: readonly ResolvedUnit[]) {
    const byStart = new Map<SourceFile, Map<number, Span>>();
    const add = (item: ExternalItem): void => {
      if (item.kind === 'LinkageBlock' || item.kind === 'DistributionBlock') return item.items.forEach(add);
      if (item.first.file.isSystem && !item.first.expansion) return;
      const span = shownSpan(item);
      remembered(byStart, span.file, () => new Map()).set(span.start, span);
    };
    for (const { tree } of units) tree.items.forEach(add);
    for (const [file, spans] of byStart)
      this.items.set(
        file,
        [...spans.values()].sort((a, b) => a.start - b.start),
      );
  }

  /** The declaration in which the span starts. */
  around({ file, start }: Span): Span | undefined {
    const items = this.items.get(file) ?? [];
    const item = items[firstFrom(items, start + 1) - 1] as Span | undefined;
    return item && start < item.end ? item : undefined;
  }

  after({ file, start }: Span): Span | undefined {
    const items = this.items.get(file) ?? [];
    return items[firstFrom(items, start)];
  }
}
