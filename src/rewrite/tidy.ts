// The printer leaves two marks, both outside the range of bytes: a seam where two texts meet, and a gap where code was
// removed. Only with the whole text at hand can one tell which seams need a space and which gaps leave an empty line.
import { TracedText } from './traced-text.js';

export const seam = '\uE000';
export const gap = '\uE001';

const fusingPairs = new Set('++ -- && || << >> -> /* // += -= *= /= %= &= |= ^= <= >= == != +~ -~ ## ?+ ?-'.split(' '));

function wouldFuse(before = '', after = ''): boolean {
  return /^[\w$\x80-\xff][\w$\x80-\xff]$/.test(before + after) || fusingPairs.has(before + after);
}

function isLineEnd(character: string | undefined): boolean {
  return character === undefined || character === '\n' || character === '\r';
}

function lineStartBefore(text: string, offset: number): number {
  let start = offset;
  while (!isLineEnd(text[start - 1])) start--;
  return start;
}

/** The range to delete for whole lines that hold only gaps: they, and a blank line that they would leave stranded. */
function emptiedLines(text: string, start: number): [number, number] {
  const matchEnd = (pattern: RegExp, from: number): number => {
    pattern.lastIndex = from;
    return pattern.test(text) ? pattern.lastIndex : from;
  };
  const emptied = /(?:[ \t\uE000]*\uE001[ \t\uE000\uE001]*(?:\r\n?|\n|$))/y;
  const blanks = /(?:[ \t]*(?:\r\n?|\n))*/y;
  let end = start;
  for (let next = matchEnd(emptied, end); next > end;) {
    end = next;
    const afterBlanks = matchEnd(blanks, end);
    const further = matchEnd(emptied, afterBlanks);
    if (further > afterBlanks) next = further;
  }
  const aboveStart = start === 0 ? 0 : lineStartBefore(text, start - (text.startsWith('\r\n', start - 2) ? 2 : 1));
  const above = text
    .slice(aboveStart, start)
    .replace(/[\uE000\uE001]/g, '')
    .trim();
  const belowStart = matchEnd(blanks, end);
  const closes = matchEnd(/[ \t\uE000]*\}/y, belowStart) > belowStart || belowStart === text.length;
  if (closes && above === '') return [aboveStart, belowStart];
  return [start, closes || above === '' || above.endsWith('{') ? belowStart : end];
}

function spaceAtGap(before: string | undefined, run: string, after: string | undefined): string {
  const [left, right] = [/^[ \t]*/.exec(run)?.[0] ?? '', /[ \t]*$/.exec(run)?.[0] ?? ''];
  if (isLineEnd(before) || before === '(' || before === '[') return isLineEnd(after) && !isLineEnd(before) ? '' : left;
  if (isLineEnd(after) || after === ',' || after === ';') return '';
  if (after === ')' || after === ']') return right;
  return left || right || (wouldFuse(before, after) ? ' ' : '');
}

export function tidy(text: string): TracedText {
  const result = new TracedText();
  const marks = /[\uE000\uE001][ \t\uE000\uE001]*/g;
  let cursor = 0;
  for (let match = marks.exec(text); match; match = marks.exec(text)) {
    let [start, end, replacement] = [match.index, marks.lastIndex, ''];
    while (start > cursor && (text[start - 1] === ' ' || text[start - 1] === '\t')) start--;
    const [before, run, after] = [text[start - 1], text.slice(start, end), text[end]];
    const continuesLine = /\\\r?\n$/.test(text.slice(Math.max(0, start - 3), start));
    if (!run.includes(gap)) replacement = run.replaceAll(seam, '') || (wouldFuse(before, after) ? ' ' : '');
    else if (isLineEnd(before) && isLineEnd(after) && !continuesLine) [start, end] = emptiedLines(text, start);
    else {
      // The next item of a list takes the place of a first one that stood beside its parenthesis.
      if (before === '(') end += /^\r?\n[ \t]*(?=[^\s#])/.exec(text.slice(end, end + 200))?.[0].length ?? 0;
      replacement = spaceAtGap(before, run, text[end]);
    }
    result.append(text.slice(cursor, Math.max(cursor, start)), cursor, true);
    result.append(replacement, start, false);
    marks.lastIndex = cursor = end;
  }
  result.append(text.slice(cursor), cursor, true);
  return result;
}
