// Times commands. Those that are compared take turns, so that a change in the machine's load hits them alike.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolder } from '../real-projects/fetch.js';
import { emptyFolder, succeed } from '../real-projects/tools.js';

export interface Measurement {
  readonly seconds: number;
  readonly cpuSeconds: number;
  /** Of the largest single process. */
  readonly peakMegabytes: number;
}

export interface Timed {
  readonly words: readonly string[];
  readonly cwd?: string;
}

export const benchFolder: string = join(cacheFolder, 'bench');

const meter = join(benchFolder, 'meter', 'meter');
const readings = join(benchFolder, 'meter', 'readings');

/** The fastest of `rounds` runs of each command: noise only ever adds time. */
export function measure(commands: readonly Timed[], rounds: number): Measurement[] {
  const runs = Array.from({ length: rounds }, () => commands.map(measureOnce));
  return commands.map((_, index) => runs.map((round) => round[index]).sort((a, b) => a.seconds - b.seconds)[0]);
}

export function isInstalled(program: string): boolean {
  return spawnSync(program, ['--version'], { stdio: 'ignore' }).error === undefined;
}

function measureOnce({ words, cwd }: Timed): Measurement {
  if (!existsSync(meter)) {
    emptyFolder(join(benchFolder, 'meter'));
    succeed('building the meter', ['gcc', '-O', join(import.meta.dirname, 'meter.c'), '-o', meter]);
  }
  succeed(words.slice(0, 4).join(' '), [meter, readings, ...words], { cwd });
  const [seconds, cpuSeconds, kilobytes] = readFileSync(readings, 'utf8').split(' ').map(Number);
  return { seconds, cpuSeconds, peakMegabytes: kilobytes / 1024 };
}
