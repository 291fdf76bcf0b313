import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { nestingLimit } from '../../src/syntax/errors.js';
import { treeToJson } from '../../src/syntax/print.js';
import { findAll } from '../../src/syntax/traverse.js';
import { errorsOf, parseText } from './harness.js';

describe('syntax errors', () => {
  it('reports each one, and goes on', () => {
    const text = [
      'int a = 1',
      'int b = ;',
      'size n;',
      'void f(void) {',
      '  g(1, 2;',
      '  if (a) { b + ; }',
      '}',
      'struct s { int x y; };',
      'int last;',
    ].join('\n');
    assert.deepEqual(errorsOf(text), [
      "1:9 expected ';' before 'int'",
      "2:9 expected an expression before ';'",
      "3:1 unknown type name 'size'",
      "5:9 expected ')' before ';'",
      "6:16 expected an expression before ';'",
      "8:18 expected ';' before 'y'",
    ]);
    assert.equal(findAll(parseText(text).tree, 'Identifier').at(-1)?.name, 'last');
  });

  it('reports a missing brace once', () => {
    assert.deepEqual(errorsOf('void f(void) { if (1) { f();\n'), ["1:28 expected '}' before the end of the file"]);
  });

  it('stops after twenty', () => assert.equal(errorsOf('int = 1;\n'.repeat(500)).length, 20));

  it('answers any run of tokens with a tree or a located error', () => {
    const words =
      'int T x f ( ) [ ] { } , ; : * & = 1 "s" . ? ~ @ ^ | ... if else for case struct enum typedef sizeof forall try with';
    const soup = fc.array(fc.constantFrom(...words.split(' ')), { maxLength: 30 });
    const property = fc.property(
      soup,
      fc.constantFrom('a.c', 'a.cfa'),
      fc.constantFrom('', 'void g() {'),
      (tokens, name, opening) => {
        const { tree, diagnostics } = parseText(`typedef int T; ${opening} ${tokens.join(' ')}`, name);
        assert.ok(diagnostics.every(({ span, message }) => span && !/undefined/.test(message)));
        assert.equal(JSON.parse(treeToJson(tree)).kind, 'TranslationUnit');
      },
    );
    fc.assert(property, { seed: 1, numRuns: 600 });
  });
});

describe('size', () => {
  const nestings: Record<string, (depth: number) => string> = {
    parentheses: (depth) => `int n = ${'('.repeat(depth)}1${')'.repeat(depth)};`,
    calls: (depth) => `int n = ${'f('.repeat(depth)}1${')'.repeat(depth)};`,
    casts: (depth) => `int n = ${'(int)'.repeat(depth)}1;`,
    blocks: (depth) => `void f(void) ${'{'.repeat(depth)}${'}'.repeat(depth)}`,
    declarators: (depth) => `int ${'('.repeat(depth)}n${')'.repeat(depth)};`,
    initializers: (depth) => `int n = ${'{'.repeat(depth)}1${'}'.repeat(depth)};`,
  };
  for (const [name, nest] of Object.entries(nestings)) {
    it(`limits the nesting of ${name}`, () => {
      assert.deepEqual(errorsOf(nest(nestingLimit - 2)), []);
      assert.deepEqual(
        parseText(nest(20_000)).diagnostics.map(({ id }) => id),
        ['nesting-too-deep'],
      );
      assert.equal(errorsOf(nest(200).replace(/1|n(?=\))|\{(?=\})/, '$& +')).length, 1);
    });
  }

  for (const opening of ['[', '__attribute__((']) {
    it(`gives up on sixty unclosed '${opening}', which could be tried again at each level`, () => {
      for (const name of ['a.c', 'a.cfa'])
        assert.notDeepEqual(errorsOf(`void f(void) { ${opening.repeat(60)} }`, name), []);
    });
  }

  const chains = {
    IfStatement: `void f(int n) { ${'if (n) n++; else '.repeat(5000)}; }`,
    CaseStatement: `void f(int n) { switch (n) { ${'case 1: '.repeat(5000)}; } }`,
    BinaryExpression: `int n = ${'1 + '.repeat(5000)}1;`,
    ConditionalExpression: `int n = ${'1 ? 2 : '.repeat(5000)}3;`,
    NumberLiteral: `int n[] = { ${'1, '.repeat(5000)} };`,
  } as const;
  for (const kind of Object.keys(chains) as (keyof typeof chains)[]) {
    it(`takes a chain of 5,000 of ${kind}`, () => {
      const { tree } = parseText(chains[kind]);
      assert.equal(findAll(tree, kind).length, 5000);
      assert.equal(treeToJson(tree).split(`"${kind}"`).length, 5001);
    });
  }
});
