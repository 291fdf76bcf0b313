import { writtenSpan } from '../preprocess/token.js';
import type { Span } from '../source/file.js';
import type { Node } from '../syntax/nodes.js';
import type { Place } from './codemod.js';

export function isNode(place: Place): place is Node {
  return 'first' in place;
}

/** Where a reader finds the place. An edit needs the exact sites instead. */
export function shownSpan(place: Place): Span {
  return isNode(place) ? writtenSpan(place) : { file: place.file, start: place.start, end: place.end };
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.file === inner.file && outer.start <= inner.start && inner.end <= outer.end;
}

export function sameSpan(a: Span, b: Span): boolean {
  return a.file === b.file && a.start === b.start && a.end === b.end;
}

export function textIn(span: Span): string {
  return span.file.text.slice(span.start, span.end);
}

export function startKey(span: Span): string {
  return `${span.start}@${span.file.realPath}`;
}

export function spanKey(span: Span): string {
  return `${span.end}-${startKey(span)}`;
}

/** The index of the first of `sorted` that starts at or after `offset`. */
export function firstFrom(sorted: readonly { readonly start: number }[], offset: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle].start < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Those of `sorted`, which are disjoint spans of one file, that lie within `span`. */
export function within<Item extends Span>(sorted: readonly Item[], span: Span): Item[] {
  return sorted.slice(firstFrom(sorted, span.start), firstFrom(sorted, span.end)).filter(({ end }) => end <= span.end);
}

/** Spans that may nest, for asking quickly whether one of them holds another. */
export class SpanSet {
  private readonly byFile = new Map<Span['file'], Span[]>();

  constructor(spans: readonly Span[]) {
    for (const span of spans.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
      const outermost = this.byFile.get(span.file);
      if (!outermost) this.byFile.set(span.file, [span]);
      else if (span.end > outermost[outermost.length - 1].end) outermost.push(span);
    }
  }

  covers(span: Span): boolean {
    const outermost = this.byFile.get(span.file) ?? [];
    const index = firstFrom(outermost, span.start + 1) - 1;
    return index >= 0 && contains(outermost[index], span);
  }
}
