import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import type { Codemod } from '../../src/rewrite/api.js';
import { migrate } from '../../src/rewrite/engine.js';
import { SourceStore } from '../../src/source/store.js';
import { compat, each, run } from './harness.js';

const widen = each(
  'UnaryExpression',
  '*p',
  (node, context) =>
    node.type.kind === 'arithmetic' && node.type.size === 1 && context.change(node, 'widen').wrap(node, '(int)'),
  compat,
);
const header = 'static int get(ELEM *p) { return *p; }\n';
const includer = (type: string): string => `#define ELEM ${type}\n#include "u.h"\n`;

test('a header that two units fix is fixed once, as one change', () => {
  const { texts, changes } = run({ 'u.h': header, 'a.c': includer('char'), 'b.c': includer('char') }, [widen]);
  assert.equal(texts['u.hfa'], header.replace('return ', 'return (int)'));
  assert.equal(texts['b.cfa'], '#define ELEM char\n#include "u.hfa"\n');
  assert.equal(changes.length, 1);
});

test('a header that differs per unit is reported, not edited', () => {
  const { texts, reasons } = run({ 'u.h': header, 'a.c': includer('char'), 'b.c': includer('long') }, [widen]);
  assert.equal(texts['u.hfa'], header);
  assert.deepEqual(reasons, ['header-differs']);
});

test('a file reached by two paths is one file', (t) => {
  const root = mkdtempSync(join(tmpdir(), 'rewrite-'));
  t.after(() => rmSync(root, { recursive: true }));
  mkdirSync(join(root, 'inc'));
  writeFileSync(join(root, 'u.h'), header);
  symlinkSync('../u.h', join(root, 'inc/u.h'));
  writeFileSync(join(root, 'a.c'), includer('char'));
  writeFileSync(join(root, 'b.c'), includer('char').replace('u.h', 'inc/u.h'));
  const store = new SourceStore();
  const units = ['a.c', 'b.c'].map((name) => ({ file: store.find(join(root, name))!, configuration: { flags: [] } }));
  const { files, manualEdits } = migrate({ store, units, codemods: [widen] });
  assert.deepEqual(
    files.map(({ path }) => path.slice(root.length + 1)),
    ['a.cfa', 'b.cfa', 'u.hfa'],
  );
  assert.match(files[1].text, /"inc\/u\.hfa"/);
  assert.deepEqual(manualEdits, []);
});

const renameSize = each('InitDeclarator', 'size = 1', (node, context) =>
  context.change(node, 'rename').rename(node.symbol!, 'count'),
);

test('a set that reaches into a file that we may not write is dropped whole', () => {
  const sources = { 'a.c': '#include "vendor.h"\nint size = 1;\n', 'vendor.h': 'extern int size;\n' };
  const { text, reasons, foreignFiles } = run(sources, [renameSize], { isEditable: ({ path }) => path.endsWith('.c') });
  assert.equal(text, sources['a.c']);
  assert.deepEqual(reasons, ['not-editable']);
  assert.equal(foreignFiles.length, 1);
});

test('a renaming goes by symbol', () => {
  const { texts } = run(
    {
      'a.c': 'static int size = 1;\nint f(int n) { { int size = 2; n = size; } return size; }\n',
      'b.c': 'static int size;\n',
    },
    [renameSize],
  );
  assert.equal(texts['a.c'], 'static int count = 1;\nint f(int n) { { int size = 2; n = size; } return count; }\n');
  assert.equal(texts['b.c'], 'static int size;\n');
});

const needsHeader = (name: string): Codemod =>
  each('InitDeclarator', 'n', (node, context) => context.change(node, name).include(node.first.file, '<limits.h>'), {
    name,
  });

test('an include is added once, outside conditionals and after feature macros', () => {
  const added = (source: string): string => run(source, [needsHeader('one'), needsHeader('two')]).text;
  assert.equal(
    added('/* Title */\n\n#define _GNU_SOURCE\n#ifdef A\n#include <stddef.h>\n#endif\nint n;\n'),
    '/* Title */\n\n#define _GNU_SOURCE\n#include <limits.h>\n#ifdef A\n#include <stddef.h>\n#endif\nint n;\n',
  );
  assert.equal(
    added('#include <stddef.h> // why\r\nint n;'),
    '#include <stddef.h> // why\r\n#include <limits.h>\r\nint n;',
  );
  assert.equal(added('/* Title */\n\nint n;\n'), '/* Title */\n\n#include <limits.h>\nint n;\n');
  assert.equal(added('#include <limits.h>\nint n;\n'), '#include <limits.h>\nint n;\n');
});

test('includes get their new names in branches that are off and through macros', () => {
  const source =
    '#define NAME "v.h"\n#include NAME\n#if 0\n#include "u.h"\n#include "other.h"\n#endif\n#include "u.h"\n';
  const { text } = run({ 'a.c': source, 'u.h': '', 'v.h': '' }, [widen]);
  assert.equal(text, source.replace(/([uv])\.h/g, '$1.hfa'));
});

test('a support file is added once and included', () => {
  const support = { name: 'help.hfa', text: '#define HELP 1\n' };
  const use = each(
    'InitDeclarator',
    /./,
    (node, context) => context.change(node, 'help').includeSupport(node.first.file, support),
    compat,
  );
  const { text, supportFiles } = run('int a, b;\n', [use]);
  assert.equal(text, '#include "help.hfa"\nint a, b;\n');
  assert.deepEqual(supportFiles, [{ path: '/project/help.hfa', text: support.text }]);
});

test("a header of the Cforall library goes before the project's own", () => {
  const library = each(
    'InitDeclarator',
    'n',
    (node, context) => context.change(node, 'add').include(node.first.file, '<limits.hfa>'),
    compat,
  );
  const { text } = run({ 'a.c': '#include "u.h"\n#include <stddef.h>\nint n;\n', 'u.h': '' }, [library]);
  assert.equal(text, '#include <limits.hfa>\n#include "u.hfa"\n#include <stddef.h>\nint n;\n');
});
