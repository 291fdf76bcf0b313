import assert from 'node:assert/strict';
import { readlinkSync } from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import { formatPatch, type FileChange } from '../../src/project/patch.js';
import { Sandbox } from '../support/sandbox.js';

function apply(box: Sandbox, changes: readonly FileChange[]): void {
  const input = changes.map((change) => formatPatch(change, box.root)).join('');
  const { status, stderr } = box.exec(['git', 'apply', '--whitespace=nowarn'], { input });
  assert.equal(status, 0, stderr);
}

test('git apply gives the new bytes, whatever the text and the name', (context) => {
  const pieces = ['int a;', 'b', '}', '\n', '\n', '\n', '\r\n', '\r', '\t', '\f', '\xe9', '\xef\xbb\xbf', '-- ', '\\ '];
  const text = fc.array(fc.constantFrom(...pieces), { maxLength: 80, size: 'max' }).map((parts) => parts.join(''));
  const name = fc.constantFrom('plain', 'with space', 'accént', 'quo"te', 'back\\slash', '-dash', 'tab\t');
  const samples = fc.sample(fc.tuple(name, text, text, text, fc.nat(3)), { seed: 7, numRuns: 300 });

  const box = new Sandbox(context);
  const changes = samples.map(([stem, shared, before, after, kind], index) => {
    const oldName = `${stem}${index}.c`;
    const [oldText, newText] = kind === 0 ? [shared, shared] : [before + shared + before, after + shared];
    box.write({ [oldName]: oldText });
    return { oldPath: box.path(oldName), newPath: box.path(kind === 1 ? oldName : `${oldName}fa`), oldText, newText };
  });
  apply(box, changes);
  for (const { newPath, newText } of changes) assert.equal(box.read(newPath.slice(box.root.length)), newText);
  assert.equal(box.list().length, changes.length);
});

test('a patch can add a file and move a link', (context) => {
  const box = new Sandbox(context, { 'a.c': { link: 'real/a.c' } });
  apply(box, [
    { oldPath: undefined, newPath: box.path('new.hfa'), oldText: '', newText: 'x\n' },
    { oldPath: box.path('a.c'), newPath: box.path('a.cfa'), oldText: 'real/a.c', newText: 'real/a.cfa', isLink: true },
  ]);
  assert.equal(box.read('new.hfa'), 'x\n');
  assert.equal(readlinkSync(box.path('a.cfa')), 'real/a.cfa');
});

test('a large file with many changes gets a patch of just those lines', () => {
  const lines = Array.from({ length: 100_000 }, (_, index) => (index % 3 ? `line ${index}\n` : '}\n'));
  const newText = lines.map((line, index) => (index % 10 ? line : `new ${line}`)).join('');
  const patch = formatPatch({ oldPath: '/a.c', newPath: '/a.cfa', oldText: lines.join(''), newText }, '/');
  assert.equal(patch.match(/^\+(?!\+)/gm)?.length, 10_000);
});
