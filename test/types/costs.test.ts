import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readNumber } from '../../src/resolve/literals.js';
import { arithmeticTypeNamed } from '../../src/types/arithmetic.js';
import { cheapestOperandTypes } from '../../src/types/builtin-operators.js';
import { arithmeticCost } from '../../src/types/costs.js';
import { oneType } from '../../src/types/intern.js';
import { spellType } from '../../src/types/spelling.js';
import type { ArithmeticType } from '../../src/types/type.js';

const named = (name: string): ArithmeticType => arithmeticTypeNamed(name) ?? assert.fail(name);

test('a widening costs its distance, and anything else is unsafe', () => {
  const costs: [from: string, to: string, unsafe: number, safe: number, sign: number][] = [
    ['_Bool', 'unsigned char', 0, 2, 1],
    ['char', 'signed char', 0, 1, 0],
    ['signed char', 'char', 1, 0, 0],
    ['int', 'unsigned int', 0, 1, 1],
    ['unsigned long', 'long long', 0, 1, 1],
    ['unsigned int', 'int', 1, 0, 0],
    ['int', 'float', 0, 8, 0],
    ['float', 'double', 0, 6, 0],
    ['double', 'long double', 0, 5, 0],
    ['float _Complex', 'double', 1, 0, 0],
  ];
  for (const [from, to, ...expected] of costs) {
    const cost = arithmeticCost(named(from), named(to));
    assert.deepEqual([cost?.unsafe, cost?.safe, cost?.sign], expected, `${from} to ${to}`);
  }
});

test('an operator takes the cheapest type for all its operands', () => {
  const chosen = (operator: string, ...names: string[]): string[] =>
    cheapestOperandTypes(
      operator,
      names.map((name) => (name === '1' ? oneType : named(name))),
    ).types.map(({ name }) => name);
  assert.deepEqual(chosen('?+?', 'char', 'char'), ['char']);
  assert.deepEqual(chosen('?+?', 'char', '1'), ['int']);
  assert.deepEqual(chosen('?<?', 'short', 'unsigned short'), ['unsigned short']);
  assert.deepEqual(chosen('?*=?', 'int', 'double'), ['int']);
  assert.deepEqual(chosen('?+?', '_Bool', '_Bool'), ['char', 'signed char']);
  assert.deepEqual(chosen('?++', '_Bool'), []);
});

test("Cforall's numbers become C of the same type", () => {
  const read = (text: string): string[] => {
    const { type, cText } = readNumber(text, 'cforall') ?? assert.fail(text);
    return [spellType(type), cText];
  };
  assert.deepEqual(read('0'), ['zero_t', '0']);
  assert.deepEqual(read('1_000_ul'), ['unsigned long', '1000ul']);
  assert.deepEqual(read('0x_ff_uhh'), ['unsigned char', '((unsigned char)0xff)']);
  assert.deepEqual(read('7l16'), ['short', '((short)7)']);
  assert.deepEqual(read('2.5_e3d'), ['double', '2.5e3']);
  assert.equal(readNumber('7hh', 'c'), undefined);
  assert.equal(readNumber('09', 'c'), undefined);
});
