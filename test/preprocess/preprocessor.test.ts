import assert from 'node:assert/strict';
import { test } from 'node:test';
import { commentsOf, directivesOf } from '../../src/preprocess/lexer.js';
import { writtenAt } from '../../src/preprocess/token.js';
import type { Span } from '../../src/source/file.js';
import { SourceStore } from '../../src/source/store.js';
import { ownText, problemsOf, unitOf } from './harness.js';

const textAt = ({ file, start, end }: Span): string => file.text.slice(start, end);

test('a token knows its spelling and the expansions that brought it', () => {
  const { tokens, expansions } = unitOf('#define IN(p) (p)\n#define OUT(q) IN(q) #q q##1\nOUT(x)');
  const [open, argument, , quoted, pasted] = tokens;
  assert.deepEqual(
    [open.role, open.expansion?.macro.name, open.expansion?.name.expansion?.macro.name],
    ['body', 'IN', 'OUT'],
  );
  assert.deepEqual([argument.parameter?.text, argument.origin?.parameter?.text], ['p', 'q']);
  assert.deepEqual([textAt(writtenAt(argument)), textAt(writtenAt(open))], ['x', 'OUT']);
  assert.deepEqual([quoted.role, textAt(quoted), pasted.role, pasted.text], ['stringized', '#q', 'pasted', 'x1']);
  assert.deepEqual(
    expansions.map(({ macro }) => macro.name),
    ['OUT', 'IN'],
  );
});

test('offsets are those of the bytes, whatever is spliced out', () => {
  const { tokens, file } = unitOf('/* \xe9 */ ab\\\r\nc \\\nd // e\n#undef \\\n x\n');
  assert.deepEqual(tokens.map(textAt), ['ab\\\r\nc', 'd', '']);
  assert.deepEqual(commentsOf(file).map(textAt), ['/* \xe9 */', '// e']);
  assert.deepEqual(directivesOf(file).map(textAt), ['#undef \\\n x']);
});

test('guards, pragma once and include_next', () => {
  const unit = unitOf(
    {
      'a.c': '#include "g.h"\n#include "g.h"\n#include <n.h>\n#include <n.h>\n',
      'g.h': '#ifndef G\n#define G\ng\n#endif\n',
      'one/n.h': '#pragma once\n#include_next <n.h>\nouter',
      'two/n.h': 'inner',
    },
    { flags: ['-I/project/one', '-I/project/two'] },
  );
  assert.equal(ownText(unit), 'g inner outer');
  assert.deepEqual(
    unit.branches.map(({ isActive }) => isActive),
    [true],
  );
  assert.equal(unit.inclusions.length, 5);
});

test('a forced branch is read with those around it', () => {
  const source = '#define M N\n#if M\na\n#ifdef X\nb\n#endif\n#else\nc\n#endif\n';
  const plain = unitOf(source);
  assert.deepEqual([ownText(plain), plain.conditionNames.map(({ text }) => text)], ['c', ['M', 'N']]);
  const forcedBranches = [{ realPath: '/project/a.c', start: source.indexOf('#ifdef') }];
  assert.equal(ownText(unitOf(source, { flags: [], forcedBranches })), 'a b');
});

test('a system header is shared between units only while the macros that it reads agree', () => {
  const base = new SourceStore();
  const read = (before: string): ReturnType<typeof unitOf> =>
    unitOf(`${before}\n#include <string.h>\nNULL`, undefined, base);
  const declares = ({ tokens }: ReturnType<typeof unitOf>): boolean => tokens.some(({ text }) => text === 'strcasestr');
  const [first, gnu, again] = [read(''), read('#define _GNU_SOURCE'), read('#define UNRELATED')];
  assert.deepEqual([first, gnu, again].map(declares), [false, true, false]);
  assert.equal(
    again.tokens.find(({ expansion }) => expansion),
    first.tokens.find(({ expansion }) => expansion),
  );
  assert.equal(ownText(again), ownText(first));
});

test("Cforall's tokens form after expansion", () => {
  const unit = unitOf({ 'a.cfa': '#define OP(o) ?o?\nOP(+=) *?-?(``with) ^?{} ?`s 3`s x@=a\\b -~= t.0.1 c?-1:2' });
  assert.equal(ownText(unit), '?+=? * ?-? ( ``with ) ^?{} ?`s 3 ` s x @= a \\ b -~= t .0 .1 c ? - 1 : 2');
});

test("Cforall has the reference driver's macros and wrappers", () => {
  const unit = unitOf({ 'a.cfa': '#include <stdio.h>\nNULL __cforall _GNU_SOURCE VERSION bool' });
  assert.equal(ownText(unit), '0 1 1 "1.0.0" _Bool');
  assert.ok(unit.tokens.some(({ text, file }) => text === '"C"' && file.path.endsWith('stdio.h')));
  assert.deepEqual(problemsOf(unitOf({ 'a.cfa': '#include <thread.hfa>\n#include <none.hfa>' })), [
    'unsupported-header@1',
    'missing-header@2',
  ]);
});

test('every error of a file is reported, each at its line', () => {
  const lines = [
    '#include "none.h"',
    '#define 1',
    '#define f(a,a)',
    '#if 1 +',
    '#endif',
    '#else',
    '#bogus',
    '#error no',
    '#define g(a) a##+',
    'g(1,2) g(x)',
    '/*',
  ];
  assert.deepEqual(problemsOf(unitOf(lines.join('\n'))), [
    'unterminated-comment@11',
    'missing-header@1',
    'malformed-directive@2',
    'malformed-macro@3',
    'malformed-condition@4',
    'unbalanced-conditional@6',
    'unknown-directive@7',
    'error-directive@8',
    'macro-arguments@10',
    'invalid-paste@10',
  ]);
});

test('UTF-16 is named', () => {
  for (const text of ['\xff\xfei\0n\0', 'i\0n\0t\0']) assert.match(unitOf(text).diagnostics[0].message, /UTF-16/);
});

test('a missing gcc is named', (t) => {
  const { PATH } = process.env;
  t.after(() => (process.env.PATH = PATH));
  process.env.PATH = '';
  assert.deepEqual(
    unitOf('', { flags: ['-O3'] }).diagnostics.map(({ id }) => id),
    ['missing-gcc'],
  );
});

const runaways: Readonly<Record<string, string>> = {
  'a file that includes itself': '#include "a.c"\n#include "a.c"\n',
  'macros that double': `#define D(x) x x\n${'D('.repeat(40)}1${')'.repeat(40)}`,
  'strings that double': `#define S(x) #x\n#define T(x) S(x)\n${'T('.repeat(60)}1${')'.repeat(60)}`,
  'deeply nested calls': `#define I(x) x\n${'I('.repeat(600)}1${')'.repeat(600)}`,
};
for (const [name, source] of Object.entries(runaways)) {
  test(`a limit stops ${name}`, () =>
    assert.deepEqual(
      unitOf(source).diagnostics.map(({ id }) => id),
      ['limit-exceeded'],
    ));
}
