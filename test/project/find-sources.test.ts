import assert from 'node:assert/strict';
import { relative } from 'node:path';
import { test } from 'node:test';
import { findSources } from '../../src/project/find-sources.js';
import { matchesPath } from '../../src/project/paths.js';
import { Sandbox } from '../support/sandbox.js';

async function filesIn(box: Sandbox, ...paths: string[]): Promise<string[]> {
  const { files } = await findSources(paths.map((path) => box.path(path)));
  return files.map((file) => relative(box.root, file));
}

test('.gitignore files count from the top of the repository down', async (context) => {
  const box = new Sandbox(context, {
    '.git/HEAD': '',
    '.gitignore': '*.gen.c\nbuild/\n/src/top.c\n',
    'src/.gitignore': '!kept.gen.c\n',
    ...Object.fromEntries(
      ['a.c', 'a.gen.c', 'kept.gen.c', 'top.c', 'sub/top.c', 'build/b.c', '.hidden/c.c'].map((name) => [
        `src/${name}`,
        '',
      ]),
    ),
  });
  assert.deepEqual(await filesIn(box, 'src'), ['src/a.c', 'src/kept.gen.c', 'src/sub/top.c']);
  assert.deepEqual(await filesIn(box, 'src/build', 'src/a.gen.c'), ['src/a.gen.c', 'src/build/b.c']);
});

test('a folder with glob characters in its name is taken literally', async (context) => {
  const box = new Sandbox(context, { 'a [1] (é)*/x.c': '' });
  assert.deepEqual(await filesIn(box, 'a [1] (é)*'), ['a [1] (é)*/x.c']);
});

test('a result beside its original is no input, but a lone .cfa is', async (context) => {
  const box = new Sandbox(context, { 'a.c': '', 'a.cfa': '', 'b.cfa': '', 'notes.txt': '' });
  assert.deepEqual(await filesIn(box, '.'), ['a.c', 'b.cfa']);
});

test('a file is listed once, and cycles and outward folder links end the walk', async (context) => {
  const box = new Sandbox(context, {
    'src/real/a.c': '',
    'elsewhere/b.c': '',
    'src/a.c': { link: 'real/a.c' },
    'src/real/loop': { link: '..' },
    'src/out': { link: '../elsewhere' },
    'src/dangling.c': { link: 'nowhere.c' },
  });
  assert.deepEqual(await filesIn(box, 'src', 'src/real/../real/a.c'), ['src/real/a.c']);
});

test('a glob without a slash matches at any depth, and a folder matches what is in it', () => {
  const matches = (glob: string): boolean => matchesPath(glob, '/p/src/vendor/z.h', ['/p']);
  for (const glob of ['z.h', '*.{c,h}', 'vendor', 'vendor/', 'src/vendor', 'src/**/*.h', './src/*/z.h']) {
    assert.ok(matches(glob), glob);
  }
  for (const glob of ['z', 'vendor/z.h', 'src/*.h', 'zxh']) assert.ok(!matches(glob), glob);
});
