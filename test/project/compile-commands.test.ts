import assert from 'node:assert/strict';
import { test, type TestContext } from 'node:test';
import fc from 'fast-check';
import { readCompileCommands } from '../../src/project/compile-commands.js';
import { joinWords, splitWords } from '../../src/project/shell-words.js';
import { Sandbox, type Files } from '../support/sandbox.js';

/** The flags of each file, with the sandbox's path left out. Entries are built in `build`. */
function read(context: TestContext, entries: object[], files: Files = {}) {
  const box = new Sandbox(context, files);
  const database = entries.map((entry) => ({ directory: box.path('build'), file: '../a.c', ...entry }));
  box.write({ 'build/compile_commands.json': JSON.stringify(database) });
  const { flagsByFile, notC } = readCompileCommands(box.path('build'));
  const text = JSON.stringify({ ...Object.fromEntries(flagsByFile), notC });
  return JSON.parse(text.replaceAll(`${box.root}/`, '')) as Record<string, unknown>;
}

test('response files are expanded from the directory of the entry, nested ones too', (context) => {
  const files = { 'build/flags.rsp': '-DA=1\n@sub/more.rsp', 'build/sub/more.rsp': '"-DB=x y" -I inc' };
  const flags = read(context, [{ command: 'cc @flags.rsp -c ../a.c' }], files);
  assert.deepEqual(flags['a.c'], [['-DA=1', '-DB=x y', '-Ibuild/inc']]);
});

test('a response file that is missing or includes itself is named', (context) => {
  assert.throws(() => read(context, [{ command: 'cc @gone.rsp' }]), /gone\.rsp: no such file/);
  assert.throws(() => read(context, [{ command: 'cc @a.rsp' }], { 'build/a.rsp': '@a.rsp' }), /includes itself/);
});

test('relative paths start from the directory of the entry', (context) => {
  const flags = read(context, [{ command: 'cc -I../inc -isystem ../sys -iquote. -c ../a.c' }]);
  assert.deepEqual(flags['a.c'], [['-Iinc', '-isystemsys', '-iquotebuild']]);
});

test('a command is split as by a shell, and arguments are literal', (context) => {
  const command = String.raw`cc -DNAME="\"a b\"" '-DQ=$HOME' -DE=a\ b -DS=$(id) -c ../a.c`;
  assert.deepEqual(read(context, [{ command }])['a.c'], [['-DNAME="a b"', '-DQ=$HOME', '-DE=a b', '-DS=$(id)']]);
  assert.deepEqual(read(context, [{ arguments: ['cc', '-DNAME="a b"'] }])['a.c'], [['-DNAME="a b"']]);
});

test('only entries that mean the same collapse', (context) => {
  const commands = ['cc -DW=8 -DX -o a.o', 'cc -Wall -DX=1 -DW=8 -MF -DY -o b.o', 'cc -DW=16 -DX'];
  const flags = read(
    context,
    commands.map((command) => ({ command })),
  );
  assert.deepEqual(flags['a.c'], [
    ['-DX=1', '-DW=8'],
    ['-DW=16', '-DX'],
  ]);
});

test('a wrapper is seen past, and other languages are set aside', (context) => {
  const flags = read(context, [
    { command: 'ccache gcc -include cfg.h -std=gnu89 -Wp,-D_FORTIFY_SOURCE=2 -funsigned-char -fplugin=x.so -c ../a.c' },
    { file: 'start.S', command: 'gcc -c start.S' },
    { file: 'b.cpp', command: 'g++ -c b.cpp' },
    { file: 'c.c', command: 'gcc -x c++ -c c.c' },
    { file: 'd.c', command: 'ccache g++-12 -c d.c' },
  ]);
  assert.deepEqual(flags, {
    'a.c': [['-includebuild/cfg.h', '-std=gnu89', '-D_FORTIFY_SOURCE=2', '-funsigned-char']],
    notC: ['build/start.S', 'build/b.cpp', 'build/c.c', 'build/d.c'],
  });
});

test('a malformed entry is named', (context) => {
  assert.throws(() => read(context, [{ command: 'cc' }, { arguments: 'cc' }]), /entry 2 of/);
});

test('quoted words split back into themselves', () => {
  const property = fc.property(fc.array(fc.string()), (words) => assert.deepEqual(splitWords(joinWords(words)), words));
  fc.assert(property, { seed: 1 });
});
