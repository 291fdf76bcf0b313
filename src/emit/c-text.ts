// The text of a lowered unit. Each statement goes on the line that its source has, and is indented like it, so few
// `#line` directives are needed and gcc and gdb point at the Cforall.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { directiveMark, placeEnd, placeStart, type LoweredUnit } from '../lower/code.js';
import { writtenAt, type Token } from '../preprocess/token.js';
import { toByteText, type SourceFile } from '../source/file.js';
import { runtimeFolder } from '../source/package-root.js';

/** Resolution has checked the types. What gcc would still say is about conversions that lowering makes on purpose. */
const silencedWarnings =
  `pragmas attributes builtin-declaration-mismatch discarded-qualifiers discarded-array-qualifiers
  incompatible-pointer-types int-conversion int-to-pointer-cast pointer-to-int-cast overflow switch-unreachable
  return-type unused-result`.split(/\s+/);

const longestGap = 4;
const marks = new RegExp(`${placeStart}(\\d+)${placeEnd}|${directiveMark}([^${directiveMark}]*)${directiveMark}`, 'g');

/** Byte text. `preface` is lines to start with. */
export function emitC(unit: LoweredUnit, preface: readonly string[] = []): string {
  const head = [...preface, ...silencedWarnings.map((warning) => `#pragma GCC diagnostic ignored "-W${warning}"`)];
  if (unit.usesExceptions) head.push(readFileSync(join(runtimeFolder, 'support', 'exceptions.c'), 'latin1'));
  const writer = new LineWriter();
  const body = unit.definitions
    .join(' ')
    .replace(marks, (_, place?: string, directive?: string) =>
      place === undefined ? writer.directive(directive ?? '') : writer.moveTo(unit.places[Number(place)]),
    );
  return `${[...head, ...unit.declarations, body].join('\n').replaceAll(' \n', '\n')}\n`;
}

/** Keeps track of the place that gcc takes the output to be at. */
class LineWriter {
  private file: SourceFile | undefined;
  private line = 0;

  moveTo(token: Token): string {
    const { file, start } = writtenAt(token);
    const line = file.lineAt(start);
    const gap = file === this.file ? line - this.line : Infinity;
    if (gap === 0) return '';
    const name =
      file === this.file ? '' : ` "${toByteText(file.path).replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
    [this.file, this.line] = [file, line];
    const lineStart = file.lineStart(line);
    const indentation = /^[ \t]*/.exec(file.text.slice(lineStart, Math.min(start, lineStart + 80)))?.[0] ?? '';
    return (gap > 0 && gap <= longestGap ? '\n'.repeat(gap) : `\n#line ${line}${name}\n`) + indentation;
  }

  directive(text: string): string {
    this.file = undefined;
    return `\n${text}\n`;
  }
}
