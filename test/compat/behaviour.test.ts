import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { compatCodemods } from '../../codemods/compat/index.js';
import { packageRoot } from '../../src/source/package-root.js';
import { migrated, outputOfC, outputOfMigrated } from '../idioms/harness.js';

const fixtures = join(packageRoot, 'fixtures', 'compat');

describe('a migrated program prints what it did', { concurrency: 2 }, () => {
  for (const name of readdirSync(fixtures)) {
    test(name, async () => {
      const read = (...path: string[]): string => readFileSync(join(fixtures, name, ...path), 'latin1');
      const program = Object.fromEntries(
        readdirSync(join(fixtures, name, 'src')).map((file) => [file, read('src', file)]),
      );
      const outcome = migrated(program, compatCodemods);
      assert.equal(await outputOfMigrated(outcome), read('expected.out'));

      const { flags = [] } = existsSync(join(fixtures, name, 'case.json')) ? JSON.parse(read('case.json')) : {};
      for (const set of flags) {
        const words = [set].flat().flatMap((flag) => flag.split(' '));
        assert.equal(await outputOfMigrated(outcome, words), await outputOfC(program, words));
      }
    });
  }
});
