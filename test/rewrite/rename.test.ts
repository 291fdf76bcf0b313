import assert from 'node:assert/strict';
import { test } from 'node:test';
import type { Codemod } from '../../src/rewrite/api.js';
import { renameCodemod } from '../../src/rewrite/rename.js';
import { assertRefuses, assertRewrites, run } from './harness.js';

/** `marker` is text that starts at the name to pick. */
function renaming(from: string, to: string, marker?: string): Codemod[] {
  const plan: Codemod['plan'] = (context) => {
    const [file] = context.files;
    renameCodemod({ from, to, at: marker ? { file, offset: file.text.indexOf(marker) } : undefined }).plan(context);
  };
  return [{ ...renameCodemod({ from, to }), plan }];
}

test('a function is renamed across files, macros and branches that are off', () => {
  const sources = {
    'a.c': '#include "u.h"\nint size(void) { return 1; }\n',
    'b.c': '#include "u.h"\nint f(void) {\n#ifdef X\n  size();\n#endif\n  return TWICE;\n}\n',
    'u.h': 'int size(void);\n#define TWICE (size() * 2)\n',
  };
  const expected = Object.entries(sources).map(([name, text]) => [name, text.replaceAll('size', 'count')]);
  assert.deepEqual(run(sources, renaming('size', 'count')).texts, Object.fromEntries(expected));
});

test('a position picks one of several symbols, or one overload', () => {
  const source = 'int n;\nint f(int n) { return n; }\n';
  assertRefuses(source, renaming('n', 'm'), 'ambiguous-name');
  assertRewrites(source, renaming('n', 'm', 'n; }'), 'int n;\nint f(int m) { return m; }\n');
  const overloads = 'int half(int);\ndouble half(double);\nint n = half(3);\ndouble d = half(1.5);\n';
  const { text } = run({ 'a.cfa': overloads }, renaming('half', 'halve', 'half(double'));
  assert.equal(text, overloads.replace('half(double', 'halve(double').replace('half(1.5', 'halve(1.5'));
});

test('a capture or a clash is refused', () => {
  const source =
    '#define LIMIT 1\nint total;\nint f(int step) { return total + step; }\nint g(int other) { return other; }\n';
  assertRefuses(source, renaming('total', 'step'), 'name-clash');
  assertRefuses(source, renaming('step', 'total'), 'name-clash');
  assertRefuses(source, renaming('total', 'g'), 'name-clash');
  assertRefuses(source, renaming('total', 'LIMIT'), 'name-clash');
  assertRefuses(source, renaming('total', 'while'), 'not-a-name');
  assertRefuses(source, renaming('totl', 'sum'), 'no-such-name');
  assertRewrites(source, renaming('total', 'other'), source.replaceAll('total', 'other'));
});

test('a macro is renamed in conditions too', () => {
  const source = '#define MAX 3\n#if MAX > 1\nint a[MAX];\n#endif\n';
  assertRewrites(source, renaming('MAX', 'LIMIT'), source.replaceAll('MAX', 'LIMIT'));
});
