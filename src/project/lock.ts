// Lets one run at a time write in a folder.
//
// A run announces itself with a file named after its process, then looks for others. If it sees one that is alive, it
// withdraws and tries again later. Two runs can never both see none, and a killed run's file is safe for all to remove.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { DiagnosticError } from '../source/diagnostic.js';
import { displayPath } from '../source/format-diagnostic.js';
import { causeOf, errorCodeOf, errorDiagnostic } from './errors.js';

const lockPrefix = '.cfa-migrate-lock-';
const longestWaitInMs = 10 * 60_000;

export async function withLock<Result>(folder: string, action: () => Promise<Result>): Promise<Result> {
  const own = join(folder, lockPrefix + process.pid);
  const deadline = Date.now() + longestWaitInMs;
  try {
    for (let rival = announce(own, folder); rival !== undefined; rival = announce(own, folder)) {
      rmSync(own);
      if (Date.now() > deadline) {
        const advice = `if no other run is at work, remove ${displayPath(join(folder, lockPrefix + rival))}`;
        throw new DiagnosticError(errorDiagnostic('locked', `process ${rival} is writing in this folder`, advice));
      }
      await sleep(20 + Math.random() * 100);
    }
    return await action();
  } finally {
    rmSync(own, { force: true });
  }
}

/** Returns the id of another live process that has announced itself. */
function announce(own: string, folder: string): number | undefined {
  try {
    rmSync(own, { force: true });
    writeFileSync(own, '', { flag: 'wx' });
  } catch (error) {
    const message = `cannot write in ${displayPath(folder)}: ${causeOf(error)}`;
    throw new DiagnosticError(errorDiagnostic('unwritable', message));
  }
  for (const name of readdirSync(folder)) {
    const id = Number(name.slice(lockPrefix.length));
    if (!name.startsWith(lockPrefix) || id === process.pid) continue;
    if (id > 0 && isAlive(id)) return id;
    rmSync(join(folder, name), { force: true });
  }
  return undefined;
}

function isAlive(id: number): boolean {
  try {
    process.kill(id, 0);
    // A killed process that its parent has not yet collected still answers.
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${id}/stat`, 'latin1'));
  } catch (error) {
    return errorCodeOf(error) === 'EPERM';
  }
}
