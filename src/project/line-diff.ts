// Compares two texts line by line.
//
// Myers's algorithm is quadratic in the number of changes, which is too slow for a large file with thousands of them.
// So lines that occur once in both texts are paired first, as in a patience diff, and it gets only the gaps between.
import { diffArrays } from 'diff';

/** `text` keeps its line end. A line's number is its place in the old or the new text, or that of the next line. */
export interface DiffLine {
  readonly mark: ' ' | '-' | '+';
  readonly text: string;
  readonly oldNumber: number;
  readonly newNumber: number;
}

const contextLines = 3;
const mostEditsInGap = 2000;

/** The changed lines with their context, in runs. Lines end at LF only, as they do for git. */
export function diffHunks(oldText: string, newText: string): DiffLine[][] {
  if (oldText === newText) return [];
  const lines = diffLines(splitLines(oldText), splitLines(newText));
  const ranges: { start: number; end: number }[] = [];
  lines.forEach((line, index) => {
    if (line.mark === ' ') return;
    const [start, end] = [Math.max(0, index - contextLines), index + contextLines + 1];
    const last = ranges.at(-1);
    if (last && start <= last.end) last.end = end;
    else ranges.push({ start, end });
  });
  return ranges.map(({ start, end }) => lines.slice(start, end));
}

export function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

function diffLines(before: string[], after: string[]): DiffLine[] {
  const lines: DiffLine[] = [];
  let [oldIndex, newIndex] = [0, 0];
  const take = (mark: DiffLine['mark'], count: number): void => {
    for (let taken = 0; taken < count; taken++) {
      const text = mark === '+' ? after[newIndex] : before[oldIndex];
      lines.push({ mark, text, oldNumber: oldIndex + 1, newNumber: newIndex + 1 });
      if (mark !== '+') oldIndex++;
      if (mark !== '-') newIndex++;
    }
  };
  const compareUpTo = (oldEnd: number, newEnd: number): void => {
    while (oldIndex < oldEnd && newIndex < newEnd && before[oldIndex] === after[newIndex]) take(' ', 1);
    if (oldIndex < oldEnd && newIndex < newEnd) {
      const [oldStart, newStart] = [oldIndex, newIndex];
      for (const [oldPlace, newPlace] of commonLines(before.slice(oldStart, oldEnd), after.slice(newStart, newEnd))) {
        take('-', oldStart + oldPlace - oldIndex);
        take('+', newStart + newPlace - newIndex);
        take(' ', 1);
      }
    }
    take('-', oldEnd - oldIndex);
    take('+', newEnd - newIndex);
  };

  for (const anchor of longestOrderedRun(uniquePairs(before, after))) {
    compareUpTo(anchor.oldIndex, anchor.newIndex);
    take(' ', 1);
  }
  compareUpTo(before.length, after.length);
  return lines;
}

/** The places of a longest common sequence. Lines that only one side has cannot be in it, and would slow the search. */
function commonLines(before: readonly string[], after: readonly string[]): [number, number][] {
  const placesAlsoIn = (lines: readonly string[], others: ReadonlySet<string>): number[] =>
    lines.flatMap((line, index) => (others.has(line) ? index : []));
  const [oldPlaces, newPlaces] = [placesAlsoIn(before, new Set(after)), placesAlsoIn(after, new Set(before))];
  const [oldLines, newLines] = [oldPlaces.map((place) => before[place]), newPlaces.map((place) => after[place])];
  const common: [number, number][] = [];
  let [oldIndex, newIndex] = [0, 0];
  for (const { added, removed, count } of diffArrays(oldLines, newLines, { maxEditLength: mostEditsInGap }) ?? []) {
    if (added) newIndex += count;
    else if (removed) oldIndex += count;
    else for (let taken = 0; taken < count; taken++) common.push([oldPlaces[oldIndex++], newPlaces[newIndex++]]);
  }
  return common;
}

interface Pair {
  readonly oldIndex: number;
  readonly newIndex: number;
  previous?: Pair;
}

function uniquePairs(before: readonly string[], after: readonly string[]): Pair[] {
  const repeated = -1;
  const placesIn = (lines: readonly string[]): Map<string, number> => {
    const places = new Map<string, number>();
    lines.forEach((line, index) => places.set(line, places.has(line) ? repeated : index));
    return places;
  };
  const newPlaces = placesIn(after);
  return [...placesIn(before)]
    .map(([line, oldIndex]) => ({ oldIndex, newIndex: newPlaces.get(line) ?? repeated }))
    .filter((pair) => pair.oldIndex !== repeated && pair.newIndex !== repeated);
}

/** The most pairs that are in order in the new text as well, by patience sorting. */
function longestOrderedRun(pairs: readonly Pair[]): Pair[] {
  const tops: Pair[] = [];
  for (const pair of pairs) {
    let [low, high] = [0, tops.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (tops[middle].newIndex < pair.newIndex) low = middle + 1;
      else high = middle;
    }
    pair.previous = low > 0 ? tops[low - 1] : undefined;
    tops[low] = pair;
  }
  const run: Pair[] = [];
  for (let pair = tops.at(-1); pair; pair = pair.previous) run.push(pair);
  return run.reverse();
}
