import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import * as api from '../../src/rewrite/api.js';
import { packageRoot } from '../../src/source/package-root.js';

// A name that is added to the list can never be taken off it again.
test('the public API exports exactly the listed names', () => {
  const listed = readFileSync(join(packageRoot, 'fixtures', 'api-exports.txt'), 'utf8')
    .trim()
    .split('\n');
  assert.deepEqual(Object.keys(api).sort(), listed);
});
