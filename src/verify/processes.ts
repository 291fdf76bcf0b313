import { spawn } from 'node:child_process';
import { causeOf, errorCodeOf, errorDiagnostic } from '../project/errors.js';
import { DiagnosticError } from '../source/diagnostic.js';

/** The outputs are byte text. */
export interface Outcome {
  /** The exit status, the name of the fatal signal, or `timeout`. */
  readonly status: number | string;
  readonly stdout: string;
  readonly stderr: string;
  readonly elapsedMs: number;
}

const mostOutputBytes = 256 * 1024 * 1024;

/** Runs a program without a shell and without input. With a time limit, its own children end with it. */
export function runProcess(words: readonly string[], cwd: string, timeLimitMs?: number): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    const started = performance.now();
    const detached = timeLimitMs !== undefined;
    const child = spawn(words[0], words.slice(1), { cwd, detached, stdio: ['ignore', 'pipe', 'pipe'] });
    const outputs = { stdout: '', stderr: '' };
    let verdict: string | undefined;
    const stop = (reason: string): void => {
      if (verdict !== undefined || child.pid === undefined) return;
      verdict = reason;
      try {
        process.kill(detached ? -child.pid : child.pid, 'SIGKILL');
      } catch (error) {
        if (errorCodeOf(error) !== 'ESRCH') reject(error);
      }
    };
    const timer = detached ? setTimeout(stop, timeLimitMs, 'timeout') : undefined;
    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream].setEncoding('latin1').on('data', (chunk: string) => {
        if (outputs[stream].length > mostOutputBytes) stop('endless output');
        else outputs[stream] += chunk;
      });
    }
    child.on('error', (error) => {
      clearTimeout(timer);
      const cause = errorCodeOf(error) === 'ENOENT' ? 'it is not installed, or not on the PATH' : causeOf(error);
      reject(new DiagnosticError(errorDiagnostic('missing-program', `cannot run ${words[0]}: ${cause}`)));
    });
    child.on('close', (code, signal) => {
      clearTimeout(timer);
      resolve({ status: verdict ?? code ?? String(signal), ...outputs, elapsedMs: performance.now() - started });
    });
  });
}

/** Like `Promise.all` over `map`, with at most `jobs` items under way. */
export async function mapInParallel<Item, Result>(
  items: readonly Item[],
  jobs: number,
  action: (item: Item, index: number) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const queue = items.entries();
  const drain = async (): Promise<void> => {
    for (const [index, item] of queue) results[index] = await action(item, index);
  };
  await Promise.all(Array.from({ length: jobs }, drain));
  return results;
}
