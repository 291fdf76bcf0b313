import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { packageRoot } from '../../src/source/package-root.js';
import { markCodemod } from '../support/codemods.js';
import { Sandbox } from '../support/sandbox.js';

const source = `int puts(const char *);
int main(void) {
  puts("a");
  puts("b");
  puts("c");
  puts(__FILE__);
  return 0;
}
`;

const twoPrograms = {
  'src/one/main.c': 'int help(void);\nint main(void) { return help(); }\n',
  'src/one/help.c': 'int help(void) { return 1; }\n',
  'src/two/main.c': 'int help(void);\nint main(void) { return help(); }\n',
  "src/two/it's $(odd) é.c": '#include "n.h"\nint help(void) { return N; }\n',
  'src/inc/n.h': '#define N (sizeof TEXT)\n',
};

test('the bundled example gets a constructor, a tuple return and a typed enum, and behaves as before', (context) => {
  const box = new Sandbox(context);
  cpSync(join(packageRoot, 'examples', 'ledger'), box.path('src'), { recursive: true });
  assert.match(box.succeed(['src', '--out', 'out', '--run', '{}']).stdout, /Verified .*1 run gave the same output/);
  const text = box
    .list('out')
    .map((name) => box.read(`out/${name}`))
    .join('');
  for (const idiom of [/void \?\{\}\(/, /\[long, long\] book_range/, /enum ?\(const char \*\) category/])
    assert.match(text, idiom);
});

test('a change of behaviour is bisected to its change set, and the offer passes', (context) => {
  const marks = { 'puts("a")': 'puts("" "a")', 'puts("b")': 'puts("x")', 'puts("c")': 'puts("" "c")' };
  const box = new Sandbox(context, { 'a.c': source, 'marks.ts': markCodemod(marks) });
  const args = ['a.c', '-t', 'marks.ts', '--run', '{}'];
  const { status, stderr } = box.run(args);
  assert.deepEqual([status, box.list()], [1, ['a.c', 'marks.ts']]);
  assert.match(stderr, /stdout, line 2: "b\\n" before, "x\\n" after/);
  assert.match(stderr, /a\.c:4:3: error: this change by mine\/marks is at fault/);

  const [, id] = /passes if you add: --without '?([^'\s]+)/.exec(stderr) ?? assert.fail(stderr);
  box.succeed([...args, '--without', id]);
  assert.match(box.read('a.cfa'), /puts\("" "a"\);\n {2}puts\("b"\);\n {2}puts\("" "c"\)/);
});

test('a command that cannot be compared is not blamed on the migration', (context) => {
  const box = new Sandbox(context, { 'a.c': source });
  assert.match(box.run(['a.c', '--run', '{}; echo $$']).stderr, /two runs of the original differ/);
  assert.match(box.run(['a.c', '--run', 'true']).stderr, /names no program/);
  assert.match(box.run(['a.c', '--verify', '--compiler', 'no-such-cfa']).stderr, /cannot run no-such-cfa/);
});

test('the Makefile builds several programs, whatever their names and flags', (context) => {
  const box = new Sandbox(context, twoPrograms);
  box.succeed(['src', '-I', 'src/inc', '-DTEXT="$a #b"', '--out', 'out', '--makefile']);
  const make = box.exec(['make', '-j2', '-C', 'out']);
  assert.equal(make.status, 0, make.stderr);
  assert.deepEqual(
    ['one-main', 'two-main'].map((name) => box.exec([`out/${name}`]).status),
    [1, 6],
  );
});

test("the project's own Makefile is left alone", (context) => {
  const box = new Sandbox(context, { 'a.c': source, Makefile: 'mine' });
  assert.match(box.succeed(['.', '--makefile', '--force']).stdout, /make -C \. -f cfa-migrate\.mk/);
  assert.equal(box.read('Makefile'), 'mine');
});
