// Wrong calls and bad input: the exit status, and a message with the place and the cause.
import assert from 'node:assert/strict';
import { chmodSync } from 'node:fs';
import { test } from 'node:test';
import { Sandbox } from '../support/sandbox.js';

const wrongCalls: [string[], RegExp][] = [
  [[], /name the files or folders/],
  [['a.c', '--dry-rn'], /Did you mean --dry-run\?/],
  [['a.c', '--only', 'idioms/tupels'], /did you mean 'idioms\/tuples'\?/],
  [['explain', 'lifetime'], /did you mean 'idioms\/lifetimes'\?/],
  [['a.c', '--report', 'sarf'], /did you mean 'sarif'\?/],
  [['transalte', 'a.cfa'], /did you mean 'translate'\?/],
  [['a.c', '--out', 'o', '--replace'], /cannot be used with/],
  [['a.c', '--public', 'b.h'], /matches no header/],
  [['gone.c'], /no such file or folder: gone\.c/],
  [['empty'], /found no C or Cforall sources in empty/],
  [['a.c', '-p', 'empty'], /cannot read empty\/compile_commands\.json/],
];
for (const [args, message] of wrongCalls) {
  test(`cfa-migrate ${args.join(' ')} is a wrong call`, (context) => {
    const box = new Sandbox(context, { 'a.c': 'int a;\n', 'empty/README': '' });
    const { status, stdout, stderr } = box.run(args);
    assert.deepEqual([status, stdout, box.list()], [2, '', ['a.c', 'empty/README']]);
    assert.match(stderr, message);
  });
}

test("all files' errors come in one run, with code frames, and nothing is written", (context) => {
  const box = new Sandbox(context, {
    'src/good.c': 'int good;\n',
    'src/syntax.c': 'int fine;\nint broken = ;\n',
    'src/lost.c': '#include "sub/lost.h"\n',
    'include/sub/lost.h': '',
  });
  const before = box.list();
  const { status, stderr } = box.run(['src', '--out', 'out']);
  assert.deepEqual([status, box.list()], [1, before]);
  assert.match(stderr, /^src\/syntax\.c:2:14: error: .*\n.*\n> 2 \| int broken = ;\n +\| +\^/m);
  assert.match(stderr, /^src\/lost\.c:1:\d+: error: [^]*-I include would find it/m);
});

test('a file that includes itself is an error, and no fragment of another', (context) => {
  const { status, stderr } = new Sandbox(context, { 'a.c': '#include "a.c"\n' }).run(['a.c']);
  assert.equal(status, 1);
  assert.match(stderr, /#include nests more than/);
});

test('a missing gcc is named', (context) => {
  const { status, stderr } = new Sandbox(context, { 'a.c': 'int a;\n' }).run(['a.c'], { env: { PATH: '' } });
  assert.equal(status, 1);
  assert.match(stderr, /cannot find gcc/);
});

test('a folder that cannot be made is named', (context) => {
  const { status, stderr } = new Sandbox(context, { 'a.c': 'int a;\n', file: '' }).run(['a.c', '--out', 'file/out']);
  assert.equal(status, 1);
  assert.match(stderr, /cannot write in file: it is not a folder/);
});

test('a read-only source is reported before any file changes', (context) => {
  const box = new Sandbox(context, { 'a.c': 'extern int n;\n', 'b.c': 'int n;\n' });
  chmodSync(box.path('b.c'), 0o444);
  const { status, stderr } = box.run(['rename', 'n', 'count']);
  assert.deepEqual([status, box.read('a.c')], [1, 'extern int n;\n']);
  assert.match(stderr, /cannot write b\.c: it is read-only/);
});
