// Usage: npm run fuzz -- [COUNT] [FIRST_SEED]. An input that fails or is slow is saved in .cache/fuzz.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createContext, runInContext } from 'node:vm';
import { packageRoot } from '../../src/source/package-root.js';
import { check, inputFor, loadSamples } from './fuzzer.js';

const [count = 100_000, firstSeed = 1] = process.argv.slice(2).map(Number);
const hangMilliseconds = 10_000;
const folder = join(packageRoot, '.cache', 'fuzz');
const samples = loadSamples();
const sandbox = createContext({ check });
const tally: Record<string, number> = { failed: 0 };

for (let seed = firstSeed; seed < firstSeed + count; seed++) {
  const input = inputFor(seed, samples);
  try {
    // Only `vm` can interrupt code that never yields.
    const verdict = runInContext('check(input)', Object.assign(sandbox, { input }), {
      timeout: hangMilliseconds,
    }) as string;
    tally[verdict] = (tally[verdict] ?? 0) + 1;
  } catch (error) {
    const path = join(folder, `${seed}-${input.name}`);
    mkdirSync(folder, { recursive: true });
    writeFileSync(path, input.text, 'latin1');
    console.error(`${path}: ${(error as Error).stack}`);
    tally.failed++;
  }
}
console.log(`${count} inputs from ${samples.length} samples:`, tally);
process.exitCode = tally.failed > 0 ? 1 : 0;
