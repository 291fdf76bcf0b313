// Two patches get along if they are apart, or if one lies in a hole of the other. One sweep over a file's patches,
// with a stack of those that enclose the current one, finds every pair that does not.
import { remembered } from '../analysis/collections.js';
import type { SourceFile } from '../source/file.js';
import { holesOf, type Patch } from './patch.js';
import { byPosition, layerOf } from './printer.js';
import { contains, sameSpan, textIn } from './spans.js';

export interface Clash {
  /** `crosses`: they cannot both be printed. `covers`: the outer one replaces the text that the inner one edits. */
  readonly kind: 'crosses' | 'covers';
  readonly outer: Patch;
  readonly inner: Patch;
}

function clashOf(outer: Patch, inner: Patch): Clash | undefined {
  if (inner.end > outer.end) return { kind: 'crosses', outer, inner };
  if (sameSpan(outer, inner)) {
    if (outer.keepsText || inner.keepsText) return undefined;
    if (layerOf(outer) === layerOf(inner)) return { kind: 'crosses', outer, inner };
    return layerOf(outer) > layerOf(inner)
      ? { kind: 'covers', outer, inner }
      : { kind: 'covers', outer: inner, inner: outer };
  }
  if (outer.keepsText) return undefined;
  return holesOf(outer.pieces).some(({ span }) => contains(span, inner)) ? undefined : { kind: 'covers', outer, inner };
}

export function findClashes(patches: Iterable<Patch>): Clash[] {
  const byFile = new Map<SourceFile, Patch[]>();
  for (const patch of patches) remembered(byFile, patch.file, () => []).push(patch);
  const clashes: Clash[] = [];
  for (const list of byFile.values()) {
    let open: Patch[] = [];
    for (const patch of list.sort(byPosition)) {
      open = open.filter(({ end }) => end > patch.start);
      for (const outer of open) {
        const clash = clashOf(outer, patch);
        if (clash) clashes.push(clash);
      }
      open.push(patch);
    }
  }
  return clashes;
}

/**
 * Whether covering a patch loses something. Deleted code needs no fix, and code that the outer set moves takes its
 * fixes along. But the outer patch may keep a part of the code, or spell it out again without the fix.
 */
export function losesEdit({ outer, inner }: Clash, patchesOfOuterSets: readonly Patch[]): boolean {
  const holes = patchesOfOuterSets.flatMap(({ pieces }) => holesOf(pieces)).filter(({ span }) => contains(outer, span));
  if (holes.some(({ span, isSelf }) => !isSelf && contains(span, inner))) return false;
  if (holes.some(({ span, isSelf }) => !isSelf && contains(inner, span))) return true;
  const literal = (patch: Patch, self: string): string =>
    patch.pieces.map((piece) => (typeof piece === 'string' ? piece : piece.isSelf ? self : '\0')).join('');
  const [written, old] = [literal(outer, ''), textIn(inner)];
  const oldAsWords = new RegExp(`(?<![\\w$])${old.replace(/[^\w\s]/g, '\\$&')}(?![\\w$])`);
  return old !== '' && oldAsWords.test(written) && !written.includes(literal(inner, old));
}
