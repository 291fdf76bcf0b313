import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { code, toByteText, type Code, type Codemod, type NodeKind } from '../../src/rewrite/api.js';
import { assertRewrites, each, run } from './harness.js';

const removing = (kind: NodeKind, text: string | RegExp): Codemod =>
  each(kind, text, (node, context) => context.change(node, 'remove').remove(node));
const inserting = (side: 'insertBefore' | 'insertAfter', addition: Code): Codemod =>
  each('ExpressionStatement', 'a++;', (node, context) => context.change(node, 'insert')[side](node, addition));
const calling = (template: (...holes: Code[]) => Code): Codemod =>
  each('CallExpression', /^g\(/, (node, context) =>
    context.change(node, 'inline').replace(node, template(...node.arguments)),
  );
const start = 'int a, b, *p, g(), h();\n';

test('a file with no match keeps every byte', () => {
  const source = '\xEF\xBB\xBFchar *s = "\xE9";\r\n\fint a;';
  assertRewrites(source, [removing('ReturnStatement', /./)], source);
});

test('an edit lands on its bytes after any text', () => {
  const text = fc.string({ unit: 'grapheme' }).filter((each) => !/[*\\]/.test(each));
  fc.assert(
    fc.property(text, fc.constantFrom('\n', '\r\n'), (comment, lineEnd) => {
      const source = toByteText(`/* ∀ 😀 ${comment} */${lineEnd}int a, b; /* é */${lineEnd}`);
      assertRewrites(source, [removing('InitDeclarator', 'a')], source.replace('int a, b;', 'int b;'));
    }),
    { seed: 1, numRuns: 30 },
  );
});

test('new lines follow their neighbours in ending and indentation', () => {
  assertRewrites(
    `${start}void f(void) {\r\n\ta++; // up\r\n}\n`,
    [inserting('insertAfter', 'if (a) {\n\tb++;\n}')],
    `${start}void f(void) {\r\n\ta++; // up\r\n\tif (a) {\r\n\t\tb++;\r\n\t}\r\n}\n`,
  );
});

test('a hole that moves inwards is indented, but not its strings', () => {
  const nest = each('ExpressionStatement', /^g/, (node, context) =>
    context.change(node, 'nest').wrap(node, 'if (a) {\n\t', '\n}'),
  );
  assertRewrites(
    `${start}void f(void) {\n  g(a,\n    "x\\\n  y");\n}\n`,
    [nest],
    `${start}void f(void) {\n  if (a) {\n    g(a,\n      "x\\\n  y");\n  }\n}\n`,
  );
});

test('a bare body gets braces with its new neighbour, and keeps a statement', () => {
  const source = `${start}void f(void) { if (b) a++; }\n`;
  assertRewrites(source, [inserting('insertBefore', 'b++;')], source.replace('a++;', '{ b++; a++; }'));
  assertRewrites(source, [removing('ExpressionStatement', 'a++;')], source.replace('a++;', ';'));
});

test('a removal leaves no blank gap', () => {
  const remove = [removing('ExpressionStatement', 'a++;')];
  const body = (lines: string): string => `${start}void f(void) {\n${lines}}\n`;
  assertRewrites(body('  b++;\n\n  a++;\n  a++;\n\n  b--;\n'), remove, body('  b++;\n\n  b--;\n'));
  assertRewrites(body('  a++;\n\n  b++;\n\n  a++;\n'), remove, body('  b++;\n'));
  assertRewrites(body('  b++; a++; b--;\n'), remove, body('  b++; b--;\n'));
});

test('comments outlive the code around them, once and in order', () => {
  assertRewrites(
    `${start}void f(void) {\n  /* licence */\n  g(a, // one\n    b /* two */); // three\n  h(/* out */ &a, b);\n}\n`,
    [removing('ExpressionStatement', /^g/), removing('UnaryExpression', '&a')],
    `${start}void f(void) {\n  /* licence */\n  // one\n  /* two */ // three\n  h(/* out */ b);\n}\n`,
  );
});

test('parentheses are added only where precedence needs them', () => {
  const square = [calling((x) => code`${x} * ${x}`)];
  const statement = (text: string): string => `${start}int f(void) { return ${text}; }\n`;
  assertRewrites(statement('g(a + b)'), square, statement('(a + b) * (a + b)'));
  assertRewrites(statement('1 + g((a))'), square, statement('1 + (a) * (a)'));
  assertRewrites(statement('1 / g(-a)'), square, statement('1 / (-a * -a)'));
  assertRewrites(statement('g(p + 1)[p]'), [calling((x) => code`(long)${x}`)], statement('((long)(p + 1))[p]'));
});

test('tokens are kept apart', () => {
  const unstar = each('UnaryExpression', '*p', (node, context) => context.change(node, 'unstar').replace(node, 'a'));
  assertRewrites(`${start}int f(void) { return*p; }`, [unstar], `${start}int f(void) { return a; }`);
  assertRewrites(
    `${start}int f(void) { return a-g(); }`,
    [calling(() => '-1')],
    `${start}int f(void) { return a- -1; }`,
  );
});

test('new calls are padded as the file pads its own', () => {
  const source = 'int g( int ), h( int );\nint f( void ) { return g( 1 ); }\n';
  assertRewrites(source, [calling((x) => code`h((int)${x})`)], source.replace('g( 1 )', 'h( (int)1 )'));
});

test('removing declarators keeps the others and the shared specifiers', () => {
  const source = 'static struct s { int v; } *a, b, *f(void);\nint c, d;\n';
  assertRewrites(source, [removing('InitDeclarator', 'b')], source.replace('b, ', ''));
  assert.equal(run(source, [removing('InitDeclarator', /^[^v]/)]).text, 'static struct s { int v; };\n');
});

test('a comment between an item and its comma stays in place', () => {
  const source = 'int f(char *text, /* in */\n      long *size /* out */);\n';
  assertRewrites(
    source,
    [removing('ParameterDeclaration', 'long *size')],
    'int f(char *text /* in */\n      /* out */);\n',
  );
});

test('additions to a bare body share their braces', () => {
  const twice = each('ExpressionStatement', 'a++;', (node, context) =>
    context.change(node, 'insert').insertAfter(node, 'b++;').insertAfter(node, 'b--;'),
  );
  assertRewrites(`${start}void f(void) { if (b) a++; }`, [twice], `${start}void f(void) { if (b) { a++; b++; b--; } }`);
});

test('a bare body on its own line gets its braces on the lines around it', () => {
  assertRewrites(
    `${start}void f(void) {\n  if (b)\n    a++;\n}\n`,
    [inserting('insertAfter', 'b++;')],
    `${start}void f(void) {\n  if (b) {\n    a++;\n    b++;\n  }\n}\n`,
  );
});

test('an addition goes above the comment and the empty macros that belong to a declaration', () => {
  const declare = each('Declaration', 'int n;', (node, context) =>
    context.change(node, 'add').insertBefore(node, 'int m;'),
  );
  const head = '#define EXPORT\nint a;\n';
  assertRewrites(`${head}/* Count. */\nEXPORT int n;\n`, [declare], `${head}int m;\n/* Count. */\nEXPORT int n;\n`);
});
