// The examples in the manual are what the codemods really do.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import glob from 'fast-glob';
import { builtinCodemods } from '../../codemods/index.js';
import { codemodPages, pagesFolder } from '../../scripts/codemod-pages.js';
import { toByteText } from '../../src/source/file.js';
import { run } from '../rewrite/harness.js';

test('the pages are current; `npm run docs` renews them', () => {
  const present = glob
    .sync('**', { cwd: pagesFolder })
    .map((name) => [name, readFileSync(join(pagesFolder, name), 'utf8')]);
  assert.deepEqual(Object.fromEntries(present), Object.fromEntries(codemodPages()));
});

for (const codemod of builtinCodemods) {
  test(`${codemod.name} makes its example's before into its after`, () => {
    const { before, after } = codemod.example ?? assert.fail('it has no example');
    const chosen = builtinCodemods.filter(
      (other) => other === codemod || (codemod.stage !== 'compat' && other.stage === 'compat'),
    );
    const { text, diagnostics } = run(toByteText(`${before.trim()}\n`), chosen);
    assert.deepEqual(
      diagnostics.map(({ message }) => message),
      [],
    );
    assert.equal(text.trim(), toByteText(after.trim()));
  });
}
