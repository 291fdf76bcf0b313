import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../src/source/package-root.js';

export const tool: readonly string[] = [process.execPath, join(packageRoot, 'bin', 'cfa-migrate.js')];
export const referenceCompiler: readonly string[] = (process.env.CFA ?? 'cfa -nodebug -quiet').split(' ');

/** Returns the standard output as byte text, or throws with the start of the messages. */
export function succeed(step: string, [program, ...args]: readonly string[], options: SpawnSyncOptions = {}): string {
  const { status, signal, error, stdout, stderr } = spawnSync(program, args, { maxBuffer: 2 ** 30, ...options });
  if (status === 0) return stdout.toString('latin1');
  const messages = error?.message ?? stderr.toString().split('\n').slice(0, 40).join('\n');
  throw new Error(`${step} failed (${status ?? signal}):\n${messages}`);
}

export function emptyFolder(path: string): string {
  rmSync(path, { recursive: true, force: true });
  mkdirSync(path, { recursive: true });
  return path;
}

/** A Markdown table. */
export function table(head: readonly string[], rows: readonly (readonly (string | number)[])[]): string {
  const cells = [head, ...rows].map((row) => row.map(String));
  const widths = head.map((_, column) => Math.max(3, ...cells.map((row) => row[column].length)));
  cells.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  return cells.map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |\n`).join('');
}
