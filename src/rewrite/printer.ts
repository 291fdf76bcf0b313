// Prints a file with its patches. What no patch covers is copied byte for byte. A patch prints its pieces, and a hole
// among them is again copied with the patches inside it, so edits compose however deeply they nest. Patches of the
// same bytes form a stack, in which each one's own text is the next one's result.
import { remembered } from '../analysis/collections.js';
import { commentsOf } from '../preprocess/lexer.js';
import type { SourceFile, Span } from '../source/file.js';
import { Precedence } from '../syntax/precedence.js';
import { holesOf, type Patch } from './patch.js';
import type { Proposal } from './proposal.js';
import { contains, firstFrom, sameSpan, textIn, within } from './spans.js';
import { endOfLineAfter, indentationAt, lineEndAt, styleOf } from './style.js';
import { padParentheses, shapeOf, type Hole, type Piece } from './template.js';
import { gap, seam, tidy } from './tidy.js';
import { TracedText } from './traced-text.js';

export interface PrintedFile {
  readonly text: string;
  /** The offset in the unpatched file that an offset of `text` stands for. */
  olderOffset(offset: number): number;
}

interface Stack extends Span {
  /** Innermost first. */
  readonly patches: Patch[];
}

/** Outer spans come before those inside them, and an insertion before the text that follows it. */
export function byPosition(a: Span, b: Span): number {
  return a.start - b.start || Number(a.end > a.start) - Number(b.end > b.start) || b.end - a.end;
}

/** The order of patches on the same bytes, innermost first. Of the first three, only the outermost is printed. */
const layers = ['bytes', 'rename', 'node', 'wrap', 'after', 'before'] as const;

export function layerOf({ keepsText, isRaw, mode }: Patch): number {
  if (mode !== 'replace') return layers.indexOf(mode);
  return layers.indexOf(keepsText ? 'wrap' : isRaw ? 'bytes' : 'node');
}

function stacksOf(patches: readonly Patch[]): Stack[] {
  const stacks: Stack[] = [];
  for (const patch of [...patches].sort(byPosition)) {
    const [last, { file, start, end }] = [stacks.at(-1), patch];
    if (last && sameSpan(last, patch) && start < end) {
      // Additions on either side read in the order in which they were asked for.
      const isOutside = (other: Patch): boolean => layerOf(other) > layerOf(patch) || other.mode === 'before';
      const outside = last.patches.findIndex(isOutside);
      last.patches.splice(outside < 0 ? last.patches.length : outside, 0, patch);
    } else stacks.push({ file, start, end, patches: [patch] });
  }
  return stacks;
}

const isWordCharacter = (character = ''): boolean => /[\w$]/.test(character);

export class Printer {
  private readonly stacks = new Map<SourceFile, Stack[]>();
  private readonly piecesOfSets = new Map<Proposal, Piece[]>();
  private readonly active = new Set<Patch>();
  private output = new TracedText();
  private file: SourceFile | undefined;
  /** The place in the file being printed that new text stands for. */
  private anchor = 0;
  /** The change of indentation for the lines of the hole being copied. */
  private shift: { readonly from: string; readonly to: string } | undefined;

  constructor(patches: Iterable<Patch>) {
    const byFile = new Map<SourceFile, Patch[]>();
    for (const patch of patches) {
      remembered(byFile, patch.file, () => []).push(patch);
      for (const owner of patch.owners)
        for (const piece of patch.pieces) remembered(this.piecesOfSets, owner, () => []).push(piece);
    }
    for (const [file, list] of byFile) this.stacks.set(file, stacksOf(list));
  }

  get changedFiles(): SourceFile[] {
    return [...this.stacks.keys()];
  }

  /** Prints a whole file, or some whole lines of it. */
  print(file: SourceFile, start = 0, end = file.text.length): PrintedFile {
    const marked = (this.output = new TracedText());
    this.file = file;
    this.printRange({ file, start, end }, () => true);
    const tidied = tidy(marked.toString());
    return { text: tidied.toString(), olderOffset: (offset) => marked.olderOffset(tidied.olderOffset(offset)) };
  }

  private write(text: string): void {
    this.output.append(text, this.anchor, false);
  }

  private copy(file: SourceFile, start: number, end: number): void {
    const append = (from: number, to: number): void => {
      if (file === this.file) this.output.append(file.text.slice(from, to), from, true);
      else this.write(file.text.slice(from, to));
    };
    let cursor = start;
    if (this.shift) {
      const comments = commentsOf(file);
      for (const match of file.text.slice(start, end).matchAll(/(?<!\\\r?)\n(?![ \t]*[\r\n#])/g)) {
        const line = start + match.index + 1;
        const isInComment = (comments[firstFrom(comments, line) - 1]?.end ?? 0) > line;
        if (isInComment || !file.text.startsWith(this.shift.from, line)) continue;
        append(cursor, line);
        this.write(this.shift.to);
        cursor = line + this.shift.from.length;
      }
    }
    append(cursor, end);
  }

  /** `takesEdge` decides about the stacks that are an insertion at either end of the range, or all of it. */
  private printRange(range: Span, takesEdge: (stack: Stack) => boolean): void {
    const stacks = this.stacks.get(range.file) ?? [];
    let cursor = range.start;
    for (let index = firstFrom(stacks, cursor); index < stacks.length && stacks[index].start <= range.end; index++) {
      const stack = stacks[index];
      if (stack.start < cursor || stack.end > range.end || stack.patches.some((patch) => this.active.has(patch)))
        continue;
      const isEdge = stack.end === range.start || stack.start === range.end || sameSpan(stack, range);
      if (isEdge && !takesEdge(stack)) continue;
      const openAt = stack.patches.find(({ braces }) => braces)?.braces?.openAt ?? stack.start;
      const opensAbove = cursor <= openAt && openAt < stack.start;
      if (opensAbove) {
        this.copy(range.file, cursor, openAt);
        this.write(' {');
      }
      this.copy(range.file, opensAbove ? openAt : cursor, stack.start);
      this.printWhole(stack.patches, Math.max(...stack.patches.map(({ demand }) => demand)), opensAbove);
      cursor = stack.end;
    }
    this.copy(range.file, cursor, range.end);
  }

  /** All additions to a bare body share one pair of braces. */
  private printWhole(patches: readonly Patch[], demand: number, isOpen = false): void {
    const braces = patches.find((patch) => patch.braces)?.braces;
    if (braces && !isOpen) this.write('{ ');
    this.printStack(patches, demand);
    if (braces) this.write(braces.close);
  }

  private printStack(patches: readonly Patch[], demand: number): void {
    const patch = patches[patches.length - 1];
    const { file, start, end, pieces } = patch;
    const shape = shapeOf(pieces);
    const isGrouped = shape.precedence < demand;
    const insideWord = (at: number): boolean => isWordCharacter(file.text[at - 1]) && isWordCharacter(file.text[at]);
    const edge = (at: number): string => (patch.isRaw && (start === end || insideWord(at)) ? '' : seam);
    this.active.add(patch);
    if (file === this.file) this.anchor = start;
    this.write(edge(start));
    if (!patch.keepsText) this.printLostComments(patch);
    if (pieces.length === 0) this.write(gap);
    if (isGrouped) this.write('(');
    const styled = styleOf(file).padsParentheses ? padParentheses(pieces) : pieces;
    styled.forEach((piece, index) => {
      if (typeof piece === 'string') return this.write(this.layOut(piece, patch, index === pieces.length - 1));
      const [before, after] = [styled[index - 1], styled[index + 1]];
      const outerShift = this.shift;
      const lineStart = typeof before === 'string' && /\n\t*$/.exec(before)?.[0];
      if (lineStart && !patch.isInDefinition) {
        const from = indentationAt(piece.span.file, piece.span.start);
        const to = this.layOut(lineStart, patch, false).replace(/^[\r\n]+/, '');
        this.shift = from === to ? undefined : { from, to };
      }
      const mark = patch.isRaw && piece.isSelf ? '' : seam;
      this.write(mark);
      const needed = pieces.length === 1 ? demand : shape.demands[index];
      this.printHole(piece, patch, patches.slice(0, -1), piece.precedence === undefined ? 0 : needed);
      this.write(typeof after === 'string' && after.startsWith('_') ? '' : mark);
      this.shift = outerShift;
      if (file === this.file) this.anchor = Math.max(start, end - 1);
    });
    this.write((isGrouped ? ')' : '') + edge(end));
    this.active.delete(patch);
  }

  private printHole(hole: Hole, owner: Patch, below: readonly Patch[], demand: number): void {
    const patches = hole.isSelf ? below : this.patchesThatTravelWith(hole, owner);
    if (patches.length > 0) return hole.isSelf ? this.printStack(patches, demand) : this.printWhole(patches, demand);
    const isGrouped = (hole.precedence ?? Precedence.primary) < demand;
    if (isGrouped) this.write('(');
    this.printRange(
      hole.span,
      (stack) => stack.start === stack.end && stack.start > owner.start && stack.end < owner.end,
    );
    if (isGrouped) this.write(')');
  }

  /** Code that is copied elsewhere takes its edits along, but not those that concern only the place that it leaves. */
  private patchesThatTravelWith({ span, isRaw }: Hole, owner: Patch): Patch[] {
    const stacks = this.stacks.get(span.file) ?? [];
    const stack = stacks
      .slice(firstFrom(stacks, span.start), firstFrom(stacks, span.start + 1))
      .find((each) => sameSpan(each, span));
    const patches = (stack?.patches ?? []).filter((patch) => !this.active.has(patch));
    if (!owner.keepsText && contains(owner, span)) return patches;
    const staysBehind = (patch: Patch): boolean =>
      patch.pieces.length === 0 ||
      (patch.mode === 'replace'
        ? [...patch.owners].some((set) => owner.owners.has(set))
        : patch.mode !== 'rename' && !patch.isRaw);
    return patches.filter((patch) => (isRaw && !patch.isRaw) || !staysBehind(patch));
  }

  private layOut(text: string, patch: Patch, isLast: boolean): string {
    if (!text.includes('\n')) return text;
    const lineEnd = (patch.isInDefinition ? ' \\' : '') + lineEndAt(patch.file, patch.start);
    const { shift } = this;
    const isShifted = shift && patch.indentation.startsWith(shift.from);
    const base = isShifted ? shift.to + patch.indentation.slice(shift.from.length) : patch.indentation;
    const endsAtMargin = isLast && patch.end === patch.file.lineStart(patch.file.lineAt(patch.end));
    return text.replace(/\r?\n(\t*)/g, (match, tabs: string, at: number) => {
      const next = text[at + match.length] as string | undefined;
      if (next === undefined ? endsAtMargin : '\r\n#'.includes(next)) return lineEnd;
      return lineEnd + base + styleOf(patch.file).indentation.repeat(tabs.length);
    });
  }

  /** Comments in replaced text that its set neither copies nor spells out go in front of the replacement. */
  private printLostComments(patch: Patch): void {
    const comments = within(commentsOf(patch.file), patch);
    if (comments.length === 0) return;
    const pieces = [...patch.pieces, ...[...patch.owners].flatMap((owner) => this.piecesOfSets.get(owner) ?? [])];
    const holes = holesOf(pieces).filter(({ span }) => !contains(span, patch) || sameSpan(span, patch));
    for (const comment of comments) {
      const text = textIn(comment);
      if (holes.some(({ span, isSelf }) => !isSelf && contains(span, comment))) continue;
      if (pieces.some((piece) => typeof piece === 'string' && piece.includes(text))) continue;
      const endsLine = text.startsWith('//') || endOfLineAfter(comment.file, comment.end) === comment.end;
      this.write(text + seam + (endsLine ? this.layOut('\n', patch, false) : ' '));
    }
  }
}
