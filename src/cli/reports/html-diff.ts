// One hunk of a diff as table rows, with the old text on the left and the new on the right.
import { diffWordsWithSpace } from 'diff';
import type { DiffLine } from '../../project/line-diff.js';
import { toDisplayText } from '../../source/file.js';
import { markup, type Markup } from './markup.js';

const longestLineToRefine = 400;

export function sideBySideRows(hunk: readonly DiffLine[]): Markup[] {
  const rows: Markup[] = [];
  let [removed, added]: DiffLine[][] = [[], []];
  const flush = (): void => {
    for (let index = 0; index < Math.max(removed.length, added.length); index++) {
      rows.push(changedRow(removed.at(index), added.at(index)));
    }
    [removed, added] = [[], []];
  };
  for (const line of hunk) {
    if (line.mark !== ' ') {
      (line.mark === '-' ? removed : added).push(line);
      continue;
    }
    flush();
    rows.push(markup`<tr>${cells(line.oldNumber, '', textOf(line))}${cells(line.newNumber, '', textOf(line))}</tr>\n`);
  }
  flush();
  return rows;
}

function changedRow(before: DiffLine | undefined, after: DiffLine | undefined): Markup {
  const [left, right] = before && after ? markWords(textOf(before), textOf(after)) : [textOf(before), textOf(after)];
  const absent = cells(undefined, 'absent', '');
  const oldCells = before ? cells(before.oldNumber, 'removed', left) : absent;
  return markup`<tr>${oldCells}${after ? cells(after.newNumber, 'added', right) : absent}</tr>\n`;
}

function markWords(before: string, after: string): (Markup | string)[] {
  if (before.length + after.length > 2 * longestLineToRefine) return [before, after];
  const parts = diffWordsWithSpace(before, after);
  return [
    markup`${parts.map(({ value, added, removed }) => (removed ? markup`<del>${value}</del>` : !added && value))}`,
    markup`${parts.map(({ value, added, removed }) => (added ? markup`<ins>${value}</ins>` : !removed && value))}`,
  ];
}

function cells(number: number | undefined, kind: string, content: Markup | string): Markup {
  return markup`<td class="number ${kind}">${number}</td><td class="${kind}">${content}</td>`;
}

function textOf(line: DiffLine | undefined): string {
  return toDisplayText(line?.text ?? '').replace(/\r?\n$/, '');
}
