import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { SourceFile } from '../../src/source/file.js';
import { formatDiagnostic } from '../../src/source/format-diagnostic.js';
import { SourceStore } from '../../src/source/store.js';
import { withScratchFolder } from '../../src/verify/driver/gcc.js';
import { linkArguments } from '../../src/verify/driver/library.js';
import { combineNeeds } from '../../src/verify/driver/needs.js';
import { requiredFlags, translateFile, type Translation } from '../../src/verify/driver/translate.js';
import { runProcess } from '../../src/verify/processes.js';

export const sanitizers = ['-fsanitize=address,undefined', '-fno-sanitize-recover=all'];

const disk = new SourceStore();

/** A store in which `path` has this text. */
export function storeWith(path: string, text: string): SourceStore {
  const store = new SourceStore(disk);
  store.add(new SourceFile(path, resolve(path), text, false));
  return store;
}

export function translated(path: string, store = disk): NonNullable<Translation['output']> {
  const { output, diagnostics } = translateFile(path, [], store);
  return output ?? assert.fail(diagnostics.map((diagnostic) => formatDiagnostic(diagnostic)).join('\n'));
}

/** Translates, builds and runs a program. Neither gcc nor the program may write to standard error. */
export function outputOf(sources: readonly string[], flags: readonly string[] = [], store = disk): Promise<string> {
  return withScratchFolder(async (folder) => {
    const outputs = sources.map((source) => translated(source, store));
    const files = outputs.map(({ text }, index) => {
      writeFileSync(join(folder, `${index}.c`), text, 'latin1');
      return `${index}.c`;
    });
    const library = await linkArguments(combineNeeds(outputs.map(({ needs }) => needs)), flags, folder);
    const build = await runProcess(['gcc', ...requiredFlags, ...flags, ...files, ...library, '-lm'], folder);
    assert.equal(build.stderr, '');
    // Leak detection needs ptrace, which containers often forbid; the programs count their objects themselves.
    const run = await runProcess(['env', 'ASAN_OPTIONS=detect_leaks=0', './a.out'], folder, 60_000);
    assert.deepEqual({ stderr: run.stderr, status: run.status }, { stderr: '', status: 0 });
    return run.stdout;
  });
}
