import assert from 'node:assert/strict';
import { test } from 'node:test';
import { check, inputFor, loadSamples } from '../../scripts/fuzz/fuzzer.js';

test('mutated fixtures get a result or a located diagnostic', () => {
  const samples = loadSamples();
  const verdicts = new Set<string>();
  for (let seed = 1; seed <= 600; seed++) {
    assert.doesNotThrow(() => verdicts.add(check(inputFor(seed, samples))), `npm run fuzz -- 1 ${seed}`);
  }
  assert.deepEqual([...verdicts].sort(), ['parsed', 'preprocessing error', 'syntax error']);
});
