// gcc judges our types, layouts and constants: each of our answers becomes a static assertion that it must accept.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import fc from 'fast-check';
import { integerValue } from '../../src/resolve/constants.js';
import type { Expression } from '../../src/syntax/nodes.js';
import { findAll } from '../../src/syntax/traverse.js';
import { spellType } from '../../src/types/spelling.js';
import { resolveText } from './harness.js';

function assertGccAgrees(
  declarations: string,
  expressions: readonly string[],
  claim: (node: Expression, text: string) => string,
): void {
  const { tree, diagnostics } = resolveText(`${declarations}\nvoid probe(void) { ${expressions.join(';\n')}; }`);
  assert.deepEqual(
    diagnostics.map(({ message }) => message),
    [],
  );
  const { body } = findAll(tree, 'FunctionDefinition').at(-1)!;
  const claims = body.items.map((item, index) => {
    assert.equal(item.kind, 'ExpressionStatement');
    return `_Static_assert(${claim(item.expression, expressions[index])}, ${JSON.stringify(expressions[index])});`;
  });
  const input = Buffer.from(`${declarations}\nvoid probe(void) {\n${claims.join('\n')}\n}`, 'latin1');
  const { status, stderr } = spawnSync('gcc', ['-w', '-fsyntax-only', '-xc', '-'], { input });
  assert.equal(status, 0, stderr.toString());
}

const hasType = ({ type }: Expression, text: string): string =>
  `__builtin_types_compatible_p(typeof(${text}), ${spellType(type)})`;
const hasValue = (node: Expression, text: string): string =>
  `(long long)(${text}) == (long long)${BigInt.asUintN(64, integerValue(node) ?? assert.fail(`${text} is constant`))}ull`;

const variables = `
  enum plain { A, B } e; enum sign { M = -1 } m; enum large { L = 0x80000000 };
  struct s { unsigned narrow : 3, full : 32; int array[3]; union { long inner; }; } s, *p; const struct s *cp;
  _Bool b; char c; unsigned char uc; short h; int i; unsigned u; long l; unsigned long ul; long long ll;
  float f; double d; long double ld; float _Complex z; void *v; const int *ci; int *ip, grid[2][3];
  int function(char), (*pointer)(char), old();`;

test('operators on every pair of numbers have the types that gcc gives them', () => {
  const numbers = ['b', 'c', 'uc', 'h', 'i', 'u', 'l', 'ul', 'll', 'e', 'm', 'A', 'L', 's.narrow', 's.full'];
  const pairs = (operands: string[], operator: string): string[] =>
    operands.flatMap((left) => operands.map((right) => `${left} ${operator} ${right}`));
  const all = [...numbers, 'f', 'd', 'ld', 'z'];
  const expressions = [
    ...pairs(all, '+'),
    ...pairs(numbers, '<<'),
    ...pairs(all, '? i :'),
    ...all.map((each) => `-${each}`),
  ];
  assertGccAgrees(variables, expressions, hasType);
});

test('pointers, members, calls and literals have the types that gcc gives them', () => {
  const expressions = `
    i ? ip : ci; i ? v : ci; i ? (void *)0 : ip; i ? 0 : pointer; i ? grid : 0; ip - ip; 1 + grid; 1[grid]; &grid; *grid;
    &cp->array; &cp->inner; p->array; (i, s.array); &function; *pointer; pointer(1); old(1.0f); undeclared(); v + 1;
    (int[]){ 1, [4] = 2, 3 }; (struct s[]){ 1, 2, 3, 4, 5, 6, 7 }; (char[]){ "abc" }; ({ c; }); ({ grid; });
    _Generic(c, char: d, default: i); __builtin_choose_expr(0, i, f); __real__ z; __builtin_strlen("");
    __atomic_load_n(&l, 0); 'a'; L'a'; u'a'; "a\\0" "b"; L"\\u00e9" "x"; u"\\U0001F600"; "\\u00e9"; 2147483648; 0x80000000;
    1ul; 0xffffffffffffffffll; 1.f; 0x1p3L; 1e3; 2.0i; sizeof i; __func__`;
  assertGccAgrees(variables, expressions.trim().split(/;(?! })\s+/), hasType);
});

test('constant expressions have the values that gcc gives them', () => {
  const expressions = `
    -7 / 2; -7 % 2; -1 < 0u; -1 < 0L; 1u << 31; -8 >> 1; ~0u; (char)300; (_Bool)0.5; (int)2.9; (int)(1.5 * 3); '\\351';
    'ab'; L'\\xffff'; 017 + 0x1f + 0b11; 0 && 1 / 0; 0 ? 1 : -1u; 3 ?: 4; B + M; L + L; sizeof(void); sizeof grid[0];
    _Alignof(long double); __builtin_offsetof(struct s, array[2]); (unsigned long)&((struct s *)0)->inner;
    __builtin_types_compatible_p(enum plain, unsigned)`;
  assertGccAgrees(variables, expressions.trim().split(/;\s+/), hasValue);
});

const member = fc.oneof(
  fc.constantFrom('char $', 'short $', 'int $', 'long double $', 'char $[3]', 'void *$', 'float _Complex $'),
  fc.constantFrom('int $ __attribute__((packed))', '_Alignas(16) char $', 'short $ __attribute__((aligned(8)))'),
  fc.constantFrom(
    'int : 0',
    'long : 0',
    'int : 5',
    'char $ : 3',
    'char $ : 7',
    'short $ : 9',
    'int $ : 20',
    'long $ : 40',
  ),
);
const record = fc.record({
  keyword: fc.constantFrom('struct', 'struct', 'union'),
  attribute: fc.constantFrom('', '', '__attribute__((packed))', '__attribute__((aligned(32)))'),
  packing: fc.constantFrom('', '', '1', '2', '4'),
  members: fc.array(member, { minLength: 1, maxLength: 6 }),
});

test('random records have the layout that gcc gives them', () => {
  const records = fc.sample(record, { seed: 1, numRuns: 500 });
  const definitions = records.map(({ keyword, attribute, packing, members }, index) => {
    const body = members.map((text, at) => `${text.replace('$', `m${at}`)};`).join(' ');
    return `#pragma pack(${packing})\ntypedef ${keyword} ${attribute} { ${body} char last; } t${index};`;
  });
  const expressions = records.flatMap((_, i) => [
    `sizeof(t${i})`,
    `_Alignof(t${i})`,
    `__builtin_offsetof(t${i}, last)`,
  ]);
  assertGccAgrees(definitions.join('\n'), expressions, hasValue);
});
