import assert from 'node:assert/strict';
import { test } from 'node:test';
import { preprocess } from '../../src/preprocess/preprocessor.js';
import { resolveC } from '../../src/resolve/c/resolver.js';
import { resolveCforall } from '../../src/resolve/cforall/resolver.js';
import { SourceFile } from '../../src/source/file.js';
import { SourceStore } from '../../src/source/store.js';
import { parse } from '../../src/syntax/parser.js';
import { findAll } from '../../src/syntax/traverse.js';

for (const [path, resolve] of [
  ['/a.c', resolveC],
  ['/a.cfa', resolveCforall],
] as const) {
  test(`in ${path}, a system prototype that is not mentioned is parsed only when it is looked up`, () => {
    const file = new SourceFile(
      path,
      path,
      '#include <stdio.h>\nextern int mine(void);\nint main() { puts(""); }\n',
      false,
    );
    const { tree, diagnostics } = parse(preprocess(file, { flags: [] }, new SourceStore()));
    const names = new Set(findAll(tree, 'Identifier').map(({ name }) => name));
    assert.deepEqual(
      ['puts', 'mine', 'ungetc'].map((name) => names.has(name)),
      [true, true, false],
    );

    const unit = resolve(tree);
    const [late] = unit.lookUp('ungetc');
    assert.deepEqual([late.kind, late.language, late.declarations.length], ['function', 'c', 1]);
    assert.deepEqual([unit.lookUp('ungetc'), diagnostics, unit.diagnostics], [[late], [], []]);
  });
}
