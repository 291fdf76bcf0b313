import { workerData } from 'node:worker_threads';
import { run } from './run.js';
import { stopProgress, writeOutputDirectly, type ThreadInput } from './thread.js';

writeOutputDirectly();
void run((workerData as ThreadInput).args).then((status) => {
  stopProgress();
  process.exit(status);
});
