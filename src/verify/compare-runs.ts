// Runs a user's command on the old and the new build, and compares what it does.
import { mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { splitLines } from '../project/line-diff.js';
import { quoteWord } from '../project/shell-words.js';
import { toDisplayText } from '../source/file.js';
import { runProcess, type Outcome } from './processes.js';

/** `{}` stands for each program in turn, and `{name}` for the program of that name. */
export function expandCommand(command: string, names: readonly string[], stage: string): string[] {
  const expand = (current: string | undefined): string =>
    command.replace(/(?<!\$)\{([\w.-]*)\}/g, (whole, name: string) => {
      const program = name === '' ? current : names.find((candidate) => candidate === name);
      return program === undefined ? whole : quoteWord(join(stage, program));
    });
  if (command.includes('{}')) return names.map(expand);
  return expand(undefined) === command ? [] : [expand(undefined)];
}

/** Both builds run from the folder `stage`, so that a program that prints its own name prints the same. */
export function runOnStage(
  script: string,
  programs: ReadonlyMap<string, string>,
  stage: string,
  timeLimitMs?: number,
): Promise<Outcome> {
  rmSync(stage, { recursive: true, force: true });
  mkdirSync(stage);
  for (const [name, path] of programs) symlinkSync(path, join(stage, name));
  // If we are interrupted and cannot end it, a program that spins still ends by itself.
  const seconds = timeLimitMs && Math.ceil((availableParallelism() * timeLimitMs) / 1000);
  const limit = seconds ? `ulimit -t ${seconds} 2> /dev/null; ` : '';
  return runProcess(['/bin/sh', '-c', limit + script], process.cwd(), timeLimitMs);
}

/** How two runs differ, in lines for a person. `normalize` takes out what is expected to differ. */
export function differences(before: Outcome, after: Outcome, normalize: (output: string) => string): string[] {
  const found: string[] = [];
  if (before.status !== after.status) found.push(`exit status: ${before.status} before, ${after.status} after`);
  for (const stream of ['stdout', 'stderr'] as const) {
    const [oldText, newText] = [normalize(before[stream]), normalize(after[stream])];
    if (oldText === newText) continue;
    const [oldLines, newLines] = [splitLines(oldText), splitLines(newText)];
    let line = 0;
    while (oldLines[line] === newLines[line]) line++;
    found.push(`${stream}, line ${line + 1}: ${showLine(oldLines[line])} before, ${showLine(newLines[line])} after`);
  }
  return found;
}

function showLine(line: string | undefined): string {
  return line === undefined ? 'nothing' : JSON.stringify(toDisplayText(line).slice(0, 200));
}
