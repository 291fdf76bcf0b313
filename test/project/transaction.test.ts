import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test, type TestContext } from 'node:test';
import { commit, finishRun } from '../../src/project/transaction.js';
import { Sandbox } from '../support/sandbox.js';

const originals = { 'a.c': 'old a', 'sub/b.c': 'old b', 'c.cfa': 'old c' };
const results = { 'a.cfa': 'new a', 'c.cfa': 'new c', 'sub/b.cfa': 'new b' };
const operations = ['mkdirSync', 'writeFileSync', 'renameSync', 'rmSync'] as const;

function replaceAll(box: Sandbox): void {
  const writes = Object.entries(results).map(([name, text]) => ({ path: box.path(name), text }));
  commit([box.root], writes, [box.path('a.c'), box.path('sub/b.c')].filter(fs.existsSync));
}

/** Commits while the file operations that `fails` picks by number throw. Tells whether any did. */
function commitWithFaults(context: TestContext, box: Sandbox, fails: (count: number) => boolean): boolean {
  let count = 0;
  for (const name of operations) {
    const real = fs[name] as (...args: unknown[]) => unknown;
    context.mock.method(fs, name, (...args: unknown[]) => {
      if (!fails(count++)) return real(...args);
      throw Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC' });
    });
  }
  try {
    replaceAll(box);
    return false;
  } catch {
    return true;
  } finally {
    context.mock.restoreAll();
  }
}

const faults = {
  'stopping dead': (at: number) => (count: number) => count >= at,
  'a full disk': (at: number) => (count: number) => count === at,
};
for (const [fault, failsAt] of Object.entries(faults)) {
  test(`after ${fault} at any step, every source is whole and the next run finishes`, (context) => {
    let step = 0;
    for (let box; commitWithFaults(context, (box = new Sandbox(context, originals)), failsAt(step)); step++) {
      const texts = box
        .list()
        .filter((name) => !name.startsWith('.'))
        .map(box.read, box);
      for (const text of texts) assert.match(text, /^(old|new) [abc]$/);
      assert.equal(new Set(texts.map((text) => text.at(-1))).size, 3);

      if (!finishRun([box.root])) {
        assert.deepEqual(box.list(), Object.keys(originals).sort());
        replaceAll(box);
      }
      assert.deepEqual(Object.fromEntries(box.list().map((name) => [name, box.read(name)])), results);
    }
    assert.ok(step >= 12, `only ${step} steps were tried`);
  });
}

test('an original that was edited after the interruption is not removed', (context) => {
  const box = new Sandbox(context, originals);
  commitWithFaults(context, box, (count) => count >= 8);
  box.write({ 'a.c': 'edited' });
  assert.throws(() => finishRun([box.root]), /a\.c has changed/);
  assert.equal(box.read('a.c'), 'edited');
});

test('a journal cannot reach outside the chosen folder', (context) => {
  const journal = JSON.stringify({ writes: [{ path: '../escaped', found: 'absent' }], removals: [] });
  const box = new Sandbox(context, {
    'src/.cfa-migrate-staging/journal.json': journal,
    'src/.cfa-migrate-staging/0': 'x',
  });
  assert.throws(() => finishRun([box.path('src')]), /outside the chosen folders/);
  assert.ok(!fs.existsSync(box.path('escaped')));
});
