import { DiagnosticError } from '../source/diagnostic.js';
import type { MigrationOptions, MigrationResult } from './migration.js';

export type * from './migration.js';

/** Runs the codemods in memory. Nothing is written. */
export function migrate(options: MigrationOptions): MigrationResult {
  const message = `cannot migrate ${options.units.length} units: the engine is not in this build`;
  throw new DiagnosticError({ id: 'not-supported', severity: 'error', message, notes: [] });
}
