import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findAll } from '../../src/syntax/traverse.js';
import { spellType } from '../../src/types/spelling.js';
import { resolveText } from './harness.js';

const errorsIn = (text: string): string[] => resolveText(text).diagnostics.map(({ id }) => id);

function conversionsIn(text: string): string[] {
  const literals = findAll(resolveText(text).tree, 'NumberLiteral');
  return literals.flatMap(({ text, convertedTo }) => (convertedTo ? `${text} ${spellType(convertedTo)}` : []));
}

test('what gcc only warns about is no error', () => {
  const text = 'int f(a) char *a; { long *p = a; int n = p; later(1, 2); return p == n; } int later();';
  assert.deepEqual(errorsIn(text), []);
});

test('each fault is reported once, without errors that follow from it', () => {
  const body = 'missing + 1; s.y * 2; s + 1; f(); s(); int n = s; 1 = 2; goto nowhere;';
  assert.deepEqual(errorsIn(`struct { int x; } s; void f(int a) { ${body} }`), [
    'undeclared-name',
    'unknown-member',
    'invalid-operands',
    'argument-count',
    'not-callable',
    'incompatible-types',
    'not-assignable',
    'unknown-label',
  ]);
});

test('a later declaration takes over a function that was called without one', () => {
  const [entity] = resolveText('int f(void) { return g(1); } int g(int n) { return n; }').lookUp('g');
  assert.deepEqual([entity.isImplicit, entity.uses.length, spellType(entity.type)], [false, 1, 'int (int)']);
});

test('arguments are converted to their parameters, or promoted', () => {
  assert.deepEqual(conversionsIn('void f(long, ...), g(); void h(void) { f(1, 2.f); g(3.f); }'), [
    '1 long',
    '2.f double',
    '3.f double',
  ]);
});

test('items of a list find their parts through designators, elided braces and unnamed members', () => {
  const type = 'struct { char a; int : 3; union { short b; float c; }; long d[2]; double e; }';
  assert.deepEqual(conversionsIn(`${type} x[] = { 1, 2, 3, 4, 5, [3].c = 6, 7, [0].d[1] = 8, 9 };`), [
    '1 char',
    '2 short',
    '3 long',
    '4 long',
    '5 double',
    '6 float',
    '7 long',
    '8 long',
    '9 double',
  ]);
});

test('long chains do not exhaust the stack', () => {
  const links = 20_000;
  const chain = `${'if (n) n++; else '.repeat(links / 4)};`;
  assert.deepEqual(errorsIn(`enum { SUM = ${'1 + '.repeat(links)}1 }; void f(int n) { ${chain} }`), []);
});
