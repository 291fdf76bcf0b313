// Translates many files on several threads. Each thread takes the next file that nobody has, and the results come out
// in the order of the files, so the number of threads changes nothing but the time.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { packageRoot } from '../../source/package-root.js';
import { SourceStore } from '../../source/store.js';
import { threadLimits } from '../../source/thread-limits.js';
import { hasOption, type Invocation } from './arguments.js';
import { defaultOutput, messagesFor } from './output.js';
import { dependencyRule } from './preprocessed.js';
import { translateFile, type Translation } from './translate.js';

/** Plain data, which can pass between threads. */
export interface Translated extends Pick<Translation, 'output'> {
  readonly messages: string;
  /** The rule for make, if `-MD` asks for one. */
  readonly rule: string | undefined;
}

export interface TranslationWork {
  readonly sources: readonly string[];
  readonly invocation: Invocation;
  /** The index of the next file to take. */
  readonly next: Int32Array;
}

/** A thread starts cold, which costs as much as translating this much source. */
const bytesPerThread = 200_000;

function translateOne(source: string, invocation: Invocation, store: SourceStore): Translated {
  const { unit, diagnostics, output } = translateFile(source, invocation.flags, store);
  const shown = diagnostics.filter(({ severity }) => severity === 'error' || !hasOption(invocation, '-w'));
  const target = invocation.output ?? defaultOutput(source, '.o');
  const rule = output && hasOption(invocation, '-MD', '-MMD') ? dependencyRule(unit, target, invocation) : undefined;
  return { messages: messagesFor(source, shown), output, rule };
}

/** The life of a helping thread. */
export function helpTranslate(work: TranslationWork, send: (result: [number, Translated]) => void): void {
  const store = new SourceStore();
  for (let index; (index = Atomics.add(work.next, 0, 1)) < work.sources.length;)
    send([index, translateOne(work.sources[index], work.invocation, store)]);
}

function helperCount(sources: readonly string[], jobs: number): number {
  if (sources.length < 2) return 0;
  const bytes = sources.reduce((sum, path) => sum + (statSync(path, { throwIfNoEntry: false })?.size ?? 0), 0);
  return Math.max(0, Math.min(jobs, sources.length, Math.floor(bytes / bytesPerThread)) - 1);
}

export async function* translateAll(
  sources: readonly string[],
  invocation: Invocation,
): AsyncGenerator<Translated, undefined> {
  const work: TranslationWork = { sources, invocation, next: new Int32Array(new SharedArrayBuffer(4)) };
  const results = new Map<number, Translated>();
  const helpers = new Set<Worker>();
  let wake = (): void => undefined;
  for (let count = helperCount(sources, invocation.jobs); count > 0; count--) {
    const helper = new Worker(join(packageRoot, 'dist', 'launcher.cjs'), {
      workerData: { work },
      resourceLimits: threadLimits(),
    });
    helpers.add(helper);
    helper.on('message', ([index, result]: [number, Translated]) => (results.set(index, result), wake()));
    // What a failed helper leaves undone is done here, where its error can be shown as usual.
    helper.on('error', () => undefined).on('exit', () => (helpers.delete(helper), wake()));
  }

  const store = new SourceStore();
  for (let wanted = 0; wanted < sources.length; wanted++) {
    while (!results.has(wanted)) {
      const free = Atomics.add(work.next, 0, 1);
      const index = free < sources.length ? free : helpers.size === 0 ? wanted : undefined;
      if (index === undefined) await new Promise<void>((resolve) => (wake = resolve));
      else results.set(index, translateOne(sources[index], invocation, store));
      if (helpers.size > 0) await setImmediate();
    }
    yield results.get(wanted) as Translated;
    results.delete(wanted);
  }
}
