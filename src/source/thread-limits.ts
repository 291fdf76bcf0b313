import { totalmem } from 'node:os';
import type { ResourceLimits } from 'node:worker_threads';

const megabyte = 2 ** 20;

/** For a thread that reads code. Long else-if chains need a deep stack. */
export function threadLimits(): ResourceLimits {
  const available = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return {
    stackSizeMb: 512,
    // Nearly all that a migration allocates stays alive, so frequent small collections are wasted.
    maxYoungGenerationSizeMb: 192,
    maxOldGenerationSizeMb: Math.max(2048, Math.floor((0.75 * available) / megabyte)),
  };
}
