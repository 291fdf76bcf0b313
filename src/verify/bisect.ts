// Finds the change sets that make a verification fail.
//
// A set may build on those before it but never on a later one, so every prefix of the applied sets is a migration of
// its own. The shortest prefix that fails ends in a culprit. It is left out, and the search repeats while faults remain.
import { migrateWithOnly, optionalChanges, type Migrator } from '../project/migrate-project.js';
import type { AppliedChange, MigrationResult } from '../rewrite/migration.js';

export interface Bisection {
  /** Empty if the result fails with no optional set at all. */
  readonly culprits: readonly AppliedChange[];
  /** Whether the migration passes without them. */
  readonly isCured: boolean;
}

const mostCulprits = 8;

export async function bisect(
  failing: MigrationResult,
  alreadyExcluded: ReadonlySet<string>,
  migrator: Migrator,
  passes: (result: MigrationResult) => Promise<boolean>,
): Promise<Bisection> {
  const culprits: AppliedChange[] = [];
  const excluded = new Set(alreadyExcluded);
  for (let result = failing; culprits.length < mostCulprits;) {
    const suspects = optionalChanges(result);
    const ids = suspects.map(({ id }) => id);
    const prefixPasses = (length: number): Promise<boolean> =>
      passes(migrateWithOnly(migrator, new Set(ids.slice(0, length)), [...excluded, ...ids.slice(length)]));
    if (suspects.length === 0 || (culprits.length === 0 && !(await prefixPasses(0)))) break;

    let [good, bad] = [0, suspects.length];
    while (bad - good > 1) {
      const middle = (good + bad) >>> 1;
      if (await prefixPasses(middle)) good = middle;
      else bad = middle;
    }
    culprits.push(suspects[good]);
    excluded.add(ids[good]);
    result = migrator(excluded);
    if (await passes(result)) return { culprits, isCured: true };
  }
  return { culprits, isCured: false };
}
