// Generated programs of any size, with work in them for the compat fixes and for the idioms.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { emptyFolder } from '../real-projects/tools.js';

export interface Shape {
  readonly files: number;
  readonly functionsPerFile: number;
  /** Each is 16 lines. */
  readonly blocksPerFunction: number;
}

/** Returns the number of lines. */
export function writeProgram(folder: string, shape: Shape): number {
  const units = range(shape.files).map((index) => [`unit${index}.c`, unit(index, shape)]);
  const calls = range(shape.files).map((index) => `  { long entry${index}(void); sum += entry${index}(); }\n`);
  const files = [
    ['shared.h', '#include <stdlib.h>\n#include <string.h>\nstruct item { int key; long weight; };\n'],
    ['main.c', `int main(void) {\n  long sum = 0;\n${calls.join('')}  return sum == 0;\n}\n`],
    ...units,
  ];
  emptyFolder(folder);
  for (const [name, text] of files) writeFileSync(join(folder, name), text);
  return files.reduce((lines, [, text]) => lines + text.split('\n').length - 1, 0);
}

function unit(index: number, { functionsPerFile, blocksPerFunction }: Shape): string {
  const functions = range(functionsPerFile).map(
    (number) => `static void divide${number}(long whole, long *quotient, long *rest) {
  *quotient = whole / ${number + 2};
  *rest = whole % ${number + 2};
}

static long work${number}(struct item *item, int count) {
  long sum = 0, quotient, rest;
  int i;
${range(blocksPerFunction).map(block).join('')}  divide${number}(sum, &quotient, &rest);
  return quotient + rest;
}

`,
  );
  const calls = range(functionsPerFile).map((number) => `  sum += work${number}(&item, ${number + 1});\n`);
  const entry = `long entry${index}(void) {\n  struct item item = { 1, 2 };\n  long sum = 0;\n${calls.join('')}  return sum;\n}\n`;
  return `#include "shared.h"\n\n${functions.join('')}${entry}`;
}

function block(number: number): string {
  return `  {
    void *raw = calloc(count, sizeof(long));
    long *cells = raw;
    for (i = 0; i < count; i++)
      cells[i] = item->weight * i + ${number};
    switch (item->key & 3) {
    case 0:
      sum += cells[0];
      break;
    default:
      sum ^= cells[count - 1] << 1;
      break;
    }
    item->key += strlen("block") + (sum > ${number});
    free(cells);
  }
`;
}

/** Cforall programs on which a resolver that tries every combination of overloads would never finish. */
export const resolutionPrograms: Readonly<Record<string, string>> = {
  'a sum of 200 mixed terms': inMain(
    `double sum = ${range(200)
      .map((term) => 'cilud'[term % 5])
      .join(' + ')};`,
  ),
  'a comma chain of 200': inMain(
    `${range(200)
      .map((term) => `f(${'ild'[term % 3]})`)
      .join(', ')};`,
  ),
  'calls nested 30 deep': inMain(`l = ${'f('.repeat(30)}i${')'.repeat(30)};`),
};

export function inMain(statement: string): string {
  const overloads = ['int', 'long', 'double'].map((type) => `${type} f(${type});\n`).join('');
  const variables = '  char c = 1; int i = 2; long l = 3; unsigned u = 4; double d = 5;\n';
  return `#include <stdio.h>\n${overloads}int main() {\n${variables}  ${statement}\n}\n`;
}

function range(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}
