import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { packageRoot } from '../../src/source/package-root.js';
import { parse } from '../../src/syntax/parser.js';
import { binaryPrecedence, Precedence } from '../../src/syntax/precedence.js';
import { printTree } from '../../src/syntax/print.js';
import { forEachChild, walk } from '../../src/syntax/traverse.js';
import { unitOf } from '../preprocess/harness.js';
import { outline, outlineOfBody, parseText } from './harness.js';

describe('round trip', () => {
  const tokens =
    'typedef char T ; int f ( T * s , ... ) { if ( * s == \'\xe9\' ) return TWICE( s [ 1 ] ) ; else s = "\xfc" ; }'.split(
      ' ',
    );
  const trivia = fc.constantFrom(
    ' ',
    '\t',
    '\n',
    '\r\n',
    ' \f',
    ' \\\n',
    ' /* \xe9\r\n */',
    ' // \xc3\xa9\r\n',
    "\n#if 0\nit's off\n#endif\n",
  );
  const layout = fc.record({
    start: fc.constantFrom('', '\xef\xbb\xbf'),
    gaps: fc.array(trivia, { minLength: tokens.length, maxLength: tokens.length }),
    end: fc.constantFrom('', '\n', '// no newline'),
    name: fc.constantFrom('a.c', 'a.cfa'),
  });

  it('gives the bytes back, and the same tree, under any layout', () => {
    const definition = '#define TWICE( x ) ((x) * 2)\n';
    const expected = parseText(definition + tokens.join(' ')).tree.items.map(outline);
    const property = fc.property(layout, ({ start, gaps, end, name }) => {
      const text = start + definition + tokens.map((token, place) => gaps[place] + token).join('') + end;
      const { tree, diagnostics } = parseText(text, name);
      assert.deepEqual(diagnostics, []);
      assert.equal(printTree(tree), text);
      assert.deepEqual(tree.items.slice(-2).map(outline), expected);
    });
    fc.assert(property, { seed: 2, numRuns: 200 });
  });

  it('reads back an expression that was written with the fewest parentheses', () => {
    type Written = { text: string; shape: string; level: number };
    const within = (operand: Written, level: number): Written =>
      operand.level >= level ? operand : { text: `(${operand.text})`, shape: `(Paren ${operand.shape})`, level };
    const operators = Object.entries(binaryPrecedence).filter(([operator]) => operator !== '\\');
    const { expression } = fc.letrec<{ expression: Written }>((tie) => ({
      expression: fc.oneof(
        { maxDepth: 5 },
        fc.constantFrom('a', '1').map((text) => ({ text, shape: text, level: Precedence.primary })),
        fc
          .tuple(fc.constantFrom(...operators), tie('expression'), tie('expression'))
          .map(([[operator, level], a, b]) => {
            const [left, right] = [within(a, level), within(b, level + 1)];
            return {
              text: `${left.text} ${operator} ${right.text}`,
              shape: `(${operator} ${left.shape} ${right.shape})`,
              level,
            };
          }),
      ),
    }));
    fc.assert(
      fc.property(expression, ({ text, shape }) => assert.equal(outlineOfBody(`${text};`), shape)),
      { seed: 3, numRuns: 300 },
    );
  });

  it('nests the spans of the language fixtures, and links every parent', () => {
    const folder = join(packageRoot, 'fixtures', 'language');
    const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
      /^(control|declarations|enums|exceptions|polymorphism|tuples).*\.cfa$/.test(name),
    );
    assert.ok(names.length > 20);
    for (const name of names) {
      const text = readFileSync(join(folder, name), 'latin1');
      const { tree, diagnostics } = parse(unitOf({ [name]: text }, { flags: [`-I${join(folder, dirname(name))}`] }));
      assert.deepEqual(diagnostics, [], name);
      assert.equal(printTree(tree), text, name);
      const places = new Map(tree.source.tokens.map((token, place) => [token, place]));
      walk(tree, (node) => {
        if (node !== tree && node.first.file.isSystem) return false;
        forEachChild(node, (child) => {
          const span = [node.first, child.first, child.last, node.last].map((token) => places.get(token) ?? NaN);
          assert.ok(
            child.parent === node && span[0] <= span[1] && span[1] <= span[2] && span[2] <= span[3],
            `${name}: ${child.kind} in ${node.kind}`,
          );
        });
        return true;
      });
    }
  });
});
