// The programs of fixtures/language, whose `.out` files are what the reference compiler's builds print.
// A fixed sample runs by default. CFA_MIGRATE_ALL=1 runs every one, and CFA_MIGRATE_FLAGS gives gcc further options.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, relative } from 'node:path';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { packageRoot } from '../../src/source/package-root.js';
import { SourceStore } from '../../src/source/store.js';
import { translateFile } from '../../src/verify/driver/translate.js';
import { outputOf, sanitizers } from './harness.js';

const root = join(packageRoot, 'fixtures', 'language');
const expectedPath = (place: string): string => `${place.replace(/\.cfa$/, '')}.out`;
const entriesOf = (folder: string): string[] => readdirSync(folder).map((name) => join(folder, name));
const places = entriesOf(root).flatMap(entriesOf).sort();
const programs = places.filter((place) => !place.endsWith('.out') && existsSync(expectedPath(place)));
const rejected = places.filter((place) => place.endsWith('.cfa') && !existsSync(expectedPath(place)));

function sample(count: number, seed: number): string[] {
  if (process.env.CFA_MIGRATE_ALL) return programs;
  return fc.sample(fc.subarray(programs, { minLength: count, maxLength: count }), { seed, numRuns: 1 })[0];
}

function check(title: string, chosen: readonly string[], flags: readonly string[]): void {
  describe(title, { concurrency: availableParallelism() }, () => {
    for (const place of chosen) {
      it(relative(root, place), async () => {
        const sources = statSync(place).isFile() ? [place] : entriesOf(place).filter((path) => path.endsWith('.cfa'));
        assert.equal(await outputOf(sources, flags), readFileSync(expectedPath(place), 'latin1'));
      });
    }
  });
}

check('prints what the reference prints', sample(40, 1), process.env.CFA_MIGRATE_FLAGS?.split(' ') ?? []);
check('is clean under the sanitizers', sample(10, 2), sanitizers);

describe('is rejected at the marked line', () => {
  for (const place of rejected) {
    it(relative(root, place), () => {
      const lines = readFileSync(place, 'latin1').split('\n');
      const { output, diagnostics } = translateFile(place, [], new SourceStore());
      const span = diagnostics.find(({ severity }) => severity === 'error')?.span;
      assert.equal(output, undefined);
      assert.equal(span?.file.lineAt(span.start), lines.findIndex((line) => /\/\/ error\s*$/.test(line)) + 1);
    });
  }
});
