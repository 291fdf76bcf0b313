import { parentPort, workerData } from 'node:worker_threads';
import type { TranslationWork } from '../verify/driver/translation-pool.js';
import { run } from './run.js';
import { stopProgress, writeOutputDirectly, type ThreadInput } from './thread.js';

async function start(input: ThreadInput | { readonly work: TranslationWork }): Promise<void> {
  if ('work' in input) {
    const { helpTranslate } = await import('../verify/driver/translation-pool.js');
    return helpTranslate(input.work, (result) => parentPort?.postMessage(result));
  }
  const status = await run(input.args);
  stopProgress();
  process.exit(status);
}

writeOutputDirectly();
void start(workerData);
