// Generated programs must print the same before and after the default migration.
// IDIOM_SEED and IDIOM_RUNS choose other programs, and more of them.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { migrated, outputOfC, outputOfMigrated } from './harness.js';
import { programOf, scenes } from './scenes.js';

const seed = Number(process.env.IDIOM_SEED ?? 1);
const numRuns = Number(process.env.IDIOM_RUNS ?? 3);
const scenesPerProgram = 16;

for (const [idiom, scene] of Object.entries(scenes)) {
  test(`programs with the shapes and traps of ${idiom} behave as before`, async () => {
    const codemod = `idioms/${idiom}`;
    let [changes, refusals] = [0, 0];
    const programs = fc.array(scene, { minLength: scenesPerProgram, maxLength: scenesPerProgram }).map(programOf);
    const property = fc.asyncProperty(programs, async (text) => {
      const outcome = migrated({ 'main.c': text });
      changes += outcome.changes.filter((change) => change.codemod === codemod).length;
      refusals += outcome.refusals.filter((refusal) => refusal.codemod === codemod).length;
      const broken = outcome.refusals.filter(({ reason }) => reason === 'breaks-resolution');
      assert.deepEqual(
        broken.map(({ codemod, message }) => `${codemod}: ${message}`),
        [],
      );
      const [before, after] = await Promise.all([outputOfC({ 'main.c': text }), outputOfMigrated(outcome)]);
      assert.equal(after, before);
    });
    await fc.assert(property, { seed, numRuns, endOnFailure: true });
    assert.ok(changes > 0 && refusals > 0, `the programs led to ${changes} changes and ${refusals} refusals`);
  });
}
