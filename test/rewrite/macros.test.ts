import assert from 'node:assert/strict';
import { test } from 'node:test';
import { code, intType, isExpression, type Codemod, type Node } from '../../src/rewrite/api.js';
import { assertRefuses, assertRewrites, compat, each, run } from './harness.js';

/** Casts each `*p` of type char. */
const widen: Codemod = each(
  'UnaryExpression',
  /^\*/,
  (node, context) =>
    node.type.kind === 'arithmetic' && node.type.size === 1 && context.change(node, 'widen').wrap(node, '(int)'),
  compat,
);
const pointers = 'char *c, *d; long *l;\n';

test('a body is edited when every expansion wants it', () => {
  const source = `#define GET(p) (*(p))\n${pointers}int f(void) { return GET(c) + GET(d); }\n`;
  assertRewrites(source, [widen], source.replace('(*(p))', '((int)*(p))'));
});

test('the use is wrapped when expansions disagree', () => {
  const source = `#define GET(p) (*(p))\n${pointers}int f(void) { return GET(c) + GET(l); }\n`;
  assertRewrites(source, [widen], source.replace('GET(c)', '(int)GET(c)'));
});

test('expansions in other units count', () => {
  const { texts } = run(
    {
      'u.h': '#define GET(p) (*(p))\n',
      'a.c': '#include "u.h"\nint f(char *c) { return GET(c) + GET(c); }\n',
      'b.c': '#include "u.h"\nint g(long *l) { return GET(l); }\n',
    },
    [widen],
  );
  assert.equal(texts['u.hfa'], '#define GET(p) (*(p))\n');
  assert.match(texts['a.cfa'], /\(int\)GET\(c\) \+ \(int\)GET\(c\)/);
});

test('a part of a body that only some expansions want is reported', () => {
  const source = `#define NEXT(p) (*(p) + 1)\n${pointers}int f(void) { return NEXT(c) + NEXT(l); }\n`;
  assertRefuses(source, [widen], 'macro-uses-differ');
});

test('a general form serves a body whose expansions disagree', () => {
  const source = `#define NEXT(p) (*(p) + 1)\n${pointers}int f(void) { return NEXT(c) + NEXT(l); }\n`;
  const promote = each(
    'UnaryExpression',
    /^\*\(c/,
    (node, context) => context.change(node, 'widen').wrap(node, '(int)', '', { general: code`+${node}` }),
    compat,
  );
  assertRewrites(source, [promote], source.replace('(*(p) + 1)', '(+*(p) + 1)'));
});

test('an argument that is expanded twice is edited once', () => {
  const source = `#define TWICE(x) ((x) + (x))\n${pointers}int f(void) { return TWICE(*c); }\n`;
  assertRewrites(source, [widen], source.replace('TWICE(*c)', 'TWICE((int)*c)'));
});

test('an argument is found through nested macros', () => {
  const source = `#define A(x) B(x + 1)\n#define B(y) (y)\n${pointers}int f(void) { return A(B(*c)) + A(2); }\n`;
  assertRewrites(source, [widen], source.replace('(*c)', '((int)*c)'));
});

test('a stringized argument keeps its text, also when another macro stringizes it', () => {
  const start = `#define STR(x) #x\n#define SHOW(x) show(STR(x), x)\nvoid show(const char *, int);\n${pointers}`;
  assertRefuses(`${start}void f(void) { SHOW(*c > 0); }\n`, [widen], 'macro-quotes');
});

test('a name that is pasted is not renamed', () => {
  const source = '#define BOTH(n) (n + n##_max)\nint size, size_max;\nint f(void) { return BOTH(size); }\n';
  const rename = each('InitDeclarator', 'size', (node, context) =>
    context.change(node, 'rename').rename(node.symbol!, 'n'),
  );
  assertRefuses(source, [rename], 'macro-quotes');
});

test('a range that ends inside an expansion is refused', () => {
  const source = '#define THEN_FAIL go(); return -1\nvoid go(void);\nint f(int ok) { if (ok) THEN_FAIL; }\n';
  assertRefuses(
    source,
    [each('IfStatement', /./, (node, context) => context.change(node, 'drop').remove(node))],
    'cuts-macro',
  );
});

test('a hole keeps macro uses as they are written', () => {
  const source =
    '#define MAX 10\n#define ID(x) x\nint g(int, int), h(int, int);\nint f(void) { return g(MAX, ID(2)); }\n';
  const swap = each('CallExpression', /^g/, (node, context) =>
    context.change(node, 'swap').replace(node, code`h(${node.arguments[1]}, ${node.arguments[0]})`),
  );
  assertRewrites(source, [swap], source.replace('g(MAX, ID(2))', 'h(ID(2), MAX)'));
});

test('code under a macro that is used as syntax is reached', () => {
  const source = `#define EACH(n) for (int n = 0; n < 3; n++)\n${pointers}void f(int s) { EACH(i) { s += *c; } }\n`;
  assertRewrites(source, [widen], source.replace('+= *c', '+= (int)*c'));
});

test('a parameter list in a macro argument is edited', () => {
  const source = '#define PROTO(list) list\nint get PROTO((int *p, int n));\n';
  const drop = each('ParameterDeclaration', 'int *p', (node, context) => context.change(node, 'drop').remove(node));
  assertRewrites(source, [drop], source.replace('int *p, ', ''));
});

test('a macro that an #if reads gets no cast in its body', () => {
  const source = '#define N 10\n#if N > 3\nint a = N, b = N;\n#endif\n';
  const cast = each('NumberLiteral', 'N', (node, context) => context.change(node, 'cast').wrap(node, '(int)'), compat);
  assertRewrites(source, [cast], source.replaceAll('= N', '= (int)N'));
});

test('branches that are off are typed, each arm and level', () => {
  const source = `${pointers}int f(void) {\n#if A\n  return *c;\n#elif B\n#ifdef C\n  return *d;\n#endif\n#else\n  return *l;\n#endif\n}\n`;
  assertRewrites(source, [widen], source.replace('return *c', 'return (int)*c').replace('return *d', 'return (int)*d'));
});

test("another platform's branch is left alone and listed", () => {
  const source = `${pointers}void f(int n) {\n#ifdef WIN\n  DWORD w = *c;\n#endif\n}\nvoid g(int n) {\n#ifdef DEBUG\n  n = *d;\n#endif\n}\n`;
  const { text, uncheckedBranches } = run(source, [widen]);
  assert.equal(text, source.replace('= *d', '= (int)*d'));
  assert.deepEqual(
    uncheckedBranches.map(({ file, start }) => file.lineAt(start)),
    [3],
  );
});

test('a directive inside a node survives a wrap, and stops a replacement that would lose it', () => {
  const source = 'int g(int, int);\nint f(void) { return g(1,\n#if 1\n2\n#endif\n); }\n';
  const negate = each('CallExpression', /^g/, (node, context) => context.change(node, 'negate').wrap(node, '-'));
  assertRewrites(source, [negate], source.replace('return g', 'return -g'));
  assertRefuses(
    source,
    [each('CallExpression', /^g/, (node, context) => context.change(node, 'fold').replace(node, '3'))],
    'directive-inside',
  );
});

test('a fallback goes into a body only if it suits the expansions that did not ask', () => {
  const suits = (other: Node): boolean => isExpression(other) && other.type === intType;
  const promote = each(
    'UnaryExpression',
    /^\*\(c/,
    (node, context) =>
      context.change(node, 'widen').wrap(node, '(int)', '', { fallbacks: [{ code: code`(int)${node}`, suits }] }),
    compat,
  );
  const source = (other: string): string =>
    `#define NEXT(p) (*(p) + 1)\n${pointers}int f(int *i) { return NEXT(c) + NEXT(${other}); }\n`;
  assertRewrites(source('i'), [promote], source('i').replace('(*(p)', '((int)*(p)'));
  assertRefuses(source('l'), [promote], 'macro-uses-differ');
});
