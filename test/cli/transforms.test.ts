// A user's own codemods, loaded from outside the package.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { packageRoot } from '../../src/source/package-root.js';
import { markCodemod } from '../support/codemods.js';
import { Sandbox } from '../support/sandbox.js';

const source = 'void f(int);\nvoid g(void) {\n  f(1);\n  f(2);\n  f(3);\n}\n';
const files = { 'a.c': source, 'marks.ts': markCodemod({ 'f(1)': 'f(10)', 'f(2)': 'f(20)', 'f(3)': 'f(30)' }) };

test('a TypeScript codemod runs in a migration', (context) => {
  const box = new Sandbox(context, files);
  assert.match(box.succeed(['-t', 'marks.ts', 'a.c']).stdout, /mine\/marks +3 changes/);
  assert.match(box.read('a.cfa'), /f\(10\);\n {2}f\(20\)/);
});

test('--keep-c rewrites C as C, and in place only when forced', (context) => {
  const script = `const { findAll } = require('cfa-migrate');
    module.exports = (context) => {
      for (const call of findAll(context.units[0].tree, 'CallExpression'))
        if (context.textOf(call) === 'f(2)') context.change(call, 'drop').remove(call.parent);
    };`;
  const box = new Sandbox(context, { 'a.c': source, 'drop.js': script });
  assert.match(box.run(['-t', 'drop.js', '--keep-c', 'a.c']).stderr, /--force/);
  box.succeed(['-t', 'drop.js', '--keep-c', '--force', 'a.c']);
  assert.deepEqual([box.list(), box.read('a.c')], [['a.c', 'drop.js'], source.replace('  f(2);\n', '')]);
});

test('a codemod that throws is named, and changes nothing', (context) => {
  const box = new Sandbox(context, {
    'a.c': source,
    'faulty.js': 'export default () => { throw new Error("oops"); };',
  });
  const { status, stderr } = box.run(['-t', 'faulty.js', 'a.c']);
  assert.deepEqual([status, box.list()], [1, ['a.c', 'faulty.js']]);
  assert.match(stderr, /faulty.*oops/);
});

test('a codemod that does not load is shown with its place', (context) => {
  const { status, stderr } = new Sandbox(context, { 'a.c': source, 'bad.ts': '\nconst = 1;' }).run([
    '-t',
    'bad.ts',
    'a.c',
  ]);
  assert.equal(status, 2);
  assert.match(stderr, /^bad\.ts:2:7: error: cannot load/);
});

test('--interactive applies what is accepted, and nothing once the answers run out', (context) => {
  const box = new Sandbox(context, files);
  const args = ['-t', 'marks.ts', 'a.c', '--only', 'compat/*', '--interactive'];
  assert.equal(box.run(args, { input: 'y\nq\n' }).status, 1);
  assert.deepEqual(box.list(), ['a.c', 'marks.ts']);

  const { stderr } = box.succeed(args, { input: 'n\nwhat\ny\n' });
  assert.match(stderr, /a\.c:3:3: replace f\(1\)[^]*- {2}f\(1\);\n\+ {2}f\(10\);[^]*n - skip this change/);
  assert.match(box.read('a.cfa'), /f\(1\);\n {2}f\(20\);\n {2}f\(3\);/);
});

test("the tutorial's codemod is short, and runs from outside the package", (context) => {
  const tutorial = readFileSync(join(packageRoot, 'examples/codemods/empty-string.js'), 'latin1');
  assert.ok(tutorial.split('\n').length < 25);
  const before = '#include <string.h>\nint blank(char *s) { return strlen(s) == 0; }\n';
  const box = new Sandbox(context, { 'a.c': before, 'empty-string.js': tutorial });
  box.succeed(['-t', 'empty-string.js', '--keep-c', 'a.c', '--out', 'out']);
  assert.equal(box.read('out/a.c'), before.replace('strlen(s) == 0', "s[0] == '\\0'"));
});
