// Migrates random programs from csmith, and checks that each still prints its checksum.
import { cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { displayPath } from '../src/source/format-diagnostic.js';
import { packageRoot } from '../src/source/package-root.js';
import { emptyFolder, referenceCompiler, succeed } from './real-projects/tools.js';
import { migratedOutput, migrateProgram, originalOutput } from './same-behaviour.js';

interface Options {
  readonly first: number;
  readonly count: number;
  readonly headers: string;
  readonly reference?: boolean;
}

/** Some of csmith's programs never end. */
const originalSeconds = 2;
const migratedSeconds = 60;

/** Returns whether the original ended, and throws if the migrated program is at fault. */
function trySeed(seed: number, folder: string, options: Options, csmithOptions: readonly string[]): boolean {
  // The headers are migrated too, as those of a project would be.
  for (const name of readdirSync(options.headers).filter((each) => each.endsWith('.h')))
    cpSync(join(options.headers, name), join(folder, name));
  const source = join(folder, 'random.c');
  succeed('csmith', ['csmith', '--seed', String(seed), '--output', source, ...csmithOptions], { cwd: folder });
  const expected = originalOutput(source, originalSeconds);
  if (expected === undefined) return false;
  const compiler = options.reference ? referenceCompiler : undefined;
  const actual = migratedOutput(migrateProgram(source), migratedSeconds, compiler);
  if (actual !== expected) throw new Error(`the original prints ${expected.trim()}, the migration ${actual.trim()}`);
  return true;
}

const command = new Command('npm run csmith --')
  .argument('[csmith-options...]', 'passed on to csmith, after --')
  .option('--first <seed>', 'the first seed', Number, 1)
  .option('--count <programs>', 'how many programs that end to compare', Number, 20)
  .option('--headers <folder>', "where csmith's headers are", '/usr/include/csmith')
  .option('--reference', "build with the reference compiler, $CFA, instead of cfa-migrate's own")
  .parse();
const options = command.opts<Options>();
let [passed, failed] = [0, 0];
for (let seed = options.first; passed + failed < options.count; seed++) {
  const folder = emptyFolder(
    join(packageRoot, '.cache', 'csmith', `${options.reference ? 'reference' : 'cc'}-${seed}`),
  );
  try {
    const hasEnded = trySeed(seed, folder, options, command.args);
    if (hasEnded) passed++;
    console.error(`seed ${seed}: ${hasEnded ? 'same' : 'skipped, since the original does not end'}`);
    rmSync(folder, { recursive: true });
  } catch (error) {
    failed++;
    console.error(`seed ${seed}: FAILED, kept in ${displayPath(folder)}\n${(error as Error).message}`);
  }
}
console.log(`${passed} of ${passed + failed} programs print the same checksum`);
process.exitCode = failed === 0 ? 0 : 1;
