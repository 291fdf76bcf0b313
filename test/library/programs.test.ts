// The programs of fixtures/library, whose `.out` files are what the reference compiler's builds print.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { packageRoot } from '../../src/source/package-root.js';
import { outputOf } from '../lower/harness.js';

const root = join(packageRoot, 'fixtures', 'library');
const names = readdirSync(root, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.cfa'));

describe('the library prints what the reference library prints', { concurrency: availableParallelism() }, () => {
  for (const name of names.sort()) {
    it(name, async () => {
      assert.equal(await outputOf([join(root, name)]), readFileSync(join(root, name.replace(/cfa$/, 'out')), 'latin1'));
    });
  }
});
