// The entry point. The work is done on a thread of its own, since only there can Node give a program the deep stack
// that long else-if chains need, and turn running out of memory into a message. This thread just shows progress.
import { Worker } from 'node:worker_threads';
import type { Ora } from 'ora';
import { threadLimits } from '../source/thread-limits.js';
import type { ProgressMessage, ThreadInput } from './thread.js';

/** Runs a command line and returns its exit status. */
export function main(args: readonly string[]): Promise<number> {
  const spinnerStopped = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(new URL('./launcher.cjs', import.meta.url), {
    workerData: { args, spinnerStopped } satisfies ThreadInput,
    resourceLimits: threadLimits(),
  });

  let spinner: Promise<Ora> | undefined;
  worker.on('message', async ({ progress }: ProgressMessage) => {
    spinner ??= import('ora').then(({ default: ora }) => ora({ discardStdin: false }));
    if (progress !== undefined) return void (await spinner).start(progress);
    (await spinner).stop();
    Atomics.store(spinnerStopped, 0, 1);
    Atomics.notify(spinnerStopped, 0);
  });

  return new Promise((resolve) => {
    worker.on('error', async (error: NodeJS.ErrnoException) => {
      (await spinner)?.stop();
      const isOutOfMemory = error.code === 'ERR_WORKER_OUT_OF_MEMORY';
      const message = isOutOfMemory
        ? 'out of memory; migrate fewer files at a time'
        : `internal error: ${error.message}`;
      process.stderr.write(`cfa-migrate: error: ${message}\n`);
    });
    worker.on('exit', resolve);
  });
}
