import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { loadTransforms } from '../../src/cli/load-transform.js';
import { checkCodemod, testFixtures } from '../../src/cli/testing.js';
import { pattern, select, type Codemod, type Collection, type Node } from '../../src/rewrite/api.js';
import { packageRoot } from '../../src/source/package-root.js';
import { assertRewrites, run } from './harness.js';

const codemod = (query: (all: Collection<Node>) => unknown): Codemod => ({
  name: 'query',
  description: 'A test.',
  plan: (context) => void query(select(context)),
});
const body = (text: string): string =>
  `#define NIL ((void *)0)\nint a, b, log_at(), note();\nchar *s;\nvoid f(void) { ${text} }\n`;
const rewriting = (from: string, to: string, constraints = {}): Codemod[] => [
  codemod((all) => all.find(pattern(from, constraints)).replaceWith(pattern(to))),
];

const tutorialPath = join(packageRoot, 'examples/codemods/empty-string.js');
const [tutorial] = await loadTransforms([tutorialPath]);
testFixtures(tutorial, join(packageRoot, 'examples/codemods/fixtures'));

test('the manual shows the tutorial as it is, in under 25 lines', () => {
  const source = readFileSync(tutorialPath, 'utf8');
  assert.ok(readFileSync(join(packageRoot, 'docs/codemod-api.md'), 'utf8').includes(source));
  assert.ok(source.split('\n').length < 25);
});

test('a hole takes a whole node, and a repeated one the same code', () => {
  assertRewrites(
    body('a = a + 1; b = a + 1; a = a + 1 * b;'),
    rewriting('$x = $x + 1', '$x++'),
    body('a++; b = a + 1; a = a + 1 * b;'),
  );
});

test('a list hole takes any number of arguments', () => {
  assertRewrites(
    body('log_at(1, s); log_at(1, s, a, b); log_at(2, s);'),
    rewriting('log_at(1, $text, $$rest)', 'note($text, $$rest)'),
    body('note(s); note(s, a, b); log_at(2, s);'),
  );
});

test('a hole can ask for a type, and a word can be a macro', () => {
  assertRewrites(
    body('note(s); note(a);'),
    rewriting('note($x)', 'log_at(0, $x)', { x: 'char *' }),
    body('log_at(0, s); note(a);'),
  );
  assertRewrites(body('a = s == NIL; b = s == 0;'), rewriting('$p == NIL', '!$p'), body('a = !s; b = s == 0;'));
});

test('a query goes from a declaration to its uses and their statements', () => {
  const dropCalls = codemod((all) =>
    all
      .find('InitDeclarator')
      .filter(({ symbol }) => symbol?.name === 'note')
      .uses()
      .closest('ExpressionStatement')
      .remove(),
  );
  assertRewrites(body('note(a); a++; note(b);'), [dropCalls], body('a++;'));
});

test('a mistyped kind or hole is explained', () => {
  const { diagnostics } = run(body(''), [codemod((all) => all.find('CallExpresion' as 'CallExpression'))]);
  assert.match(diagnostics[0].message, /did you mean 'CallExpression'/);
  assert.throws(() => pattern('f($x)', { y: 'int' }), /no hole '\$y'/);
});

test('the tester rejects a wrong output, and a codemod that matches its own result', () => {
  const [negate] = rewriting('note($x)', 'note(-$x)');
  const fixture = { input: body('note(a);'), keepC: true };
  assert.throws(() => checkCodemod(negate, fixture), /strictly equal/);
  assert.throws(() => checkCodemod(negate, { ...fixture, output: body('note(-a);') }), /second run/);
});
