// The working thread's view of the terminal.
import { writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { parentPort, workerData } from 'node:worker_threads';

export interface ThreadInput {
  readonly args: readonly string[];
  /** Set by the main thread once it has cleared the spinner's line. */
  readonly spinnerStopped: Int32Array;
}

/** Without a text, it stops the spinner. */
export interface ProgressMessage {
  readonly progress: string | undefined;
}

let isSpinning = false;

/** Shows what is being done, on a terminal only. The next output clears it. */
export function showProgress(progress: string): void {
  if (!parentPort || !process.stderr.isTTY || process.env.TERM === 'dumb') return;
  isSpinning = true;
  parentPort.postMessage({ progress } satisfies ProgressMessage);
}

export function stopProgress(): void {
  if (!isSpinning) return;
  isSpinning = false;
  const { spinnerStopped } = workerData as ThreadInput;
  Atomics.store(spinnerStopped, 0, 0);
  parentPort?.postMessage({ progress: undefined } satisfies ProgressMessage);
  Atomics.wait(spinnerStopped, 0, 0, 2000);
}

/** A worker's own streams pass through the main thread later. Written at once, output keeps its order with gcc's. */
export function writeOutputDirectly(): void {
  Object.assign(process.stdout, { write: directWrite(1), isTTY: isatty(1) });
  Object.assign(process.stderr, { write: directWrite(2), isTTY: isatty(2) });
}

/** Repeats an operation on a descriptor that the other end has not made ready yet. */
export function whenReady(operation: () => number): number {
  for (;;) {
    try {
      return operation();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

function directWrite(descriptor: number): (chunk: string | Uint8Array, encoding?: unknown) => boolean {
  return (chunk, encoding) => {
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk, encoding === 'latin1' ? encoding : 'utf8') : chunk;
    stopProgress();
    try {
      for (let offset = 0; offset < bytes.length;) offset += whenReady(() => writeSync(descriptor, bytes, offset));
    } catch (error) {
      // A reader such as `head` has seen enough.
      if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
    }
    return true;
  };
}
