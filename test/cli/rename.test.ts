import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Sandbox } from '../support/sandbox.js';

test('rename follows a symbol through headers and macros, and leaves other files unwritten', (context) => {
  const box = new Sandbox(context, {
    'a.h': 'extern int count;\n#define BUMP() (count++)\n',
    'a.c': '#include "a.h"\nint count;\nint f(void) { return BUMP(); }\n',
    'b.c': 'int g(int count) { return count; }',
  });
  assert.match(box.succeed(['rename', 'count', 'total', '--at', 'a.c:2']).stdout, /2 written/);
  assert.equal(box.read('a.h'), 'extern int total;\n#define BUMP() (total++)\n');
  assert.equal(box.read('b.c'), 'int g(int count) { return count; }');
});

test('a position picks one overload', (context) => {
  const box = new Sandbox(context, { 'a.cfa': 'int f(int); int f(double);\nint g() { return f(1) + f(1.5); }\n' });
  assert.equal(box.run(['rename', 'f', 'h']).status, 1);
  box.succeed(['rename', 'f', 'h', 'a.cfa', '--at', 'a.cfa:1:17']);
  assert.equal(box.read('a.cfa'), 'int f(int); int h(double);\nint g() { return f(1) + h(1.5); }\n');
});

test('a capture is refused at its place', (context) => {
  const source = 'int n;\nint f(int m) { return n + m; }\n';
  const box = new Sandbox(context, { 'a.c': source });
  const { status, stderr } = box.run(['rename', 'n', 'm']);
  assert.deepEqual([status, box.read('a.c')], [1, source]);
  assert.match(stderr, /^a\.c:\d+:\d+: error: cannot rename/);
});
