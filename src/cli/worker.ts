import { workerData } from 'node:worker_threads';
import { run } from './run.js';
import { stopProgress, writeOutputDirectly, type ThreadInput } from './thread.js';

writeOutputDirectly();
const status = await run((workerData as ThreadInput).args);
stopProgress();
process.exit(status);
