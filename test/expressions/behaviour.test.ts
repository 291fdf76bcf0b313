import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test, type TestContext } from 'node:test';
import fc from 'fast-check';
import { migratedOutput, migrateProgram, originalOutput } from '../../scripts/same-behaviour.js';
import { packageRoot } from '../../src/source/package-root.js';
import { Sandbox } from '../support/sandbox.js';
import { programOf, statement } from './random-program.js';

const fixtures = join(packageRoot, 'fixtures', 'expressions');
const patience = 120;

/** The lines that the program prints before and after its migration. */
function outputsOf(context: TestContext, text: string): [string[], string[]] {
  const source = new Sandbox(context, { 'main.c': text }).path('main.c');
  const before = originalOutput(source, patience);
  assert.ok(before, 'the original prints something');
  return [before.split('\n'), migratedOutput(migrateProgram(source), patience).split('\n')];
}

for (const name of readdirSync(fixtures)) {
  test(`${name} prints the same after its migration`, (context) => {
    const [before, after] = outputsOf(context, readFileSync(join(fixtures, name), 'latin1'));
    assert.deepEqual(after, before);
  });
}

test('random arithmetic keeps its values', (context) => {
  const statements = fc.sample(statement, { seed: 1, numRuns: 1500 });
  const [before, after] = outputsOf(context, programOf(statements));
  assert.deepEqual(
    statements.filter((_, index) => before[index] !== after[index]),
    [],
  );
});
