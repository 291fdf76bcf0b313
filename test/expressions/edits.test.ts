import assert from 'node:assert/strict';
import { test } from 'node:test';
import { expressionCodemods } from '../../codemods/compat/expressions/index.js';
import { run } from '../rewrite/harness.js';

const declarations = `#include <stdarg.h>
#include <stddef.h>
enum e { A, B } e; struct { unsigned bits : 3; } s; char c, *text; unsigned char uc, bytes[2]; unsigned short us;
int i, ints[2]; unsigned u; long l; size_t size; float f; double d; void *v; const void *cv;
`;

function migrated(statement: string, macros = ''): { statement: string; macros: string; reasons: readonly string[] } {
  const { text, reasons } = run(`${declarations}${macros}\nvoid probe(void) {\n${statement}\n}\n`, expressionCodemods);
  const [, newMacros, newStatement] =
    /\*cv;\n([^]*)\nvoid probe\(void\) \{\n([^]*)\n\}\n$/.exec(text) ?? assert.fail(text);
  return { statement: newStatement, macros: newMacros, reasons };
}

test('what means the same in both languages is left alone', () => {
  const statements = `
    i = uc + uc; i = uc == 'a'; i = (uc - uc) * 2; i = s.bits + 1; i = ints[s.bits * 2]; u = 1 << u; u |= 1 << size;
    uc += 300; uc /= 2; uc >>= i; f *= 0.5; d = i / u; l = e - 1; e++; e |= B; e = i; i = i ? ints[0] : ints[1];
    i = i ? -1 : bytes[0]; v = text; text = NULL; i = text == NULL; cv = v; switch (ints[0] + 1) { default: ; }`;
  assert.deepEqual(migrated(statements), { statement: statements, macros: '', reasons: [] });
});

const rewrites = {
  'l = i ? A : -1;': 'l = i ? (int)A : -1;',
  'l = 1lu << 40;': 'l = 1ul << 40;',
  'l = 1 << u;': 'l = 1 << (int)u;',
  'i = (uc - uc) / us;': 'i = (int)(uc - uc) / us;',
  'i = s.bits - 3 < 0;': 'i = (int)s.bits - 3 < 0;',
  'i = i ? ints[0] : i++ + 1;': 'i = i ? (int)ints[0] : i++ + 1;',
  'f += 0.1;': 'f = f + 0.1;',
  'i /= u + 1;': 'i = i / (u + 1);',
  'cv = NULL;': 'cv = (const void *)NULL;',
  'text = (char *)1;': 'text = (char *)(long)1;',
};
for (const [before, after] of Object.entries(rewrites))
  test(`${before} becomes ${after}`, () =>
    assert.deepEqual(migrated(before), { statement: after, macros: '', reasons: [] }));

test("a macro's body takes a cast that does its other uses no harm", () => {
  const statement = 'i = LESS(c, uc); i = LESS(i, uc);';
  const result = migrated(statement, '#define LESS(a, b) (a < b + b && b)');
  assert.deepEqual(result.reasons, []);
  assert.equal((result.macros + result.statement).match(/\(int\)/g)?.length, 1);
});

test('what has no safe rewrite is reported', () => {
  const reasonsFor = (statement: string): readonly string[] => migrated(statement).reasons;
  assert.deepEqual(reasonsFor('enum { HUGE = 1L << 40 };'), ['enumerator-too-wide']);
  assert.ok(reasonsFor('union u { int n; } x = (union u)i;').includes('cast-to-union'));
  assert.ok(reasonsFor('struct p { double x; }; va_list list; va_arg(list, struct p);').includes('va-arg-type'));
  assert.ok(reasonsFor('struct { int n; } *p = v;').includes('unnamed-type'));
});
