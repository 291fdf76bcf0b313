import { errorDiagnostic } from '../project/errors.js';
import type { Migrator } from '../project/migrate-project.js';
import type { Project } from '../project/project.js';
import { joinWords } from '../project/shell-words.js';
import type { MigrationResult } from '../rewrite/migration.js';
import { hasErrors, type Diagnostic } from '../source/diagnostic.js';
import { bisect, type Bisection } from '../verify/bisect.js';
import { Verifier, type VerifyOptions } from '../verify/verifier.js';
import type { VerificationReport } from './reports/report.js';

export interface Verification {
  readonly report: VerificationReport;
  readonly diagnostics: readonly Diagnostic[];
}

/** Verifies a result, and if that fails, looks for the change sets at fault. */
export async function verifyAndBlame(
  project: Project,
  result: MigrationResult,
  migrator: Migrator,
  excluded: ReadonlySet<string>,
  options: VerifyOptions,
): Promise<Verification> {
  const verifier = new Verifier(project, options);
  try {
    const { failure, warnings, programs, runs } = await verifier.verify(result);
    const compiler = options.compiler?.[0] ?? 'gcc';
    if (!failure) return { report: { passed: true, compiler, programs, runs, culprits: [] }, diagnostics: warnings };

    const passes = async (candidate: MigrationResult): Promise<boolean> =>
      !hasErrors(candidate.diagnostics) && !(await verifier.verify(candidate)).failure;
    const bisection = await bisect(result, excluded, migrator, passes);
    const culprits = bisection.culprits.map(({ id }) => id);
    return {
      report: { passed: false, compiler, programs, runs, culprits },
      diagnostics: [...warnings, failure, ...blame(bisection, result)],
    };
  } finally {
    verifier.close();
  }
}

function blame({ culprits, isCured }: Bisection, result: MigrationResult): Diagnostic[] {
  const named = culprits.map(({ codemod, title, span }) => ({
    ...errorDiagnostic('faulty-change', `this change by ${codemod} is at fault: ${title}`),
    span,
  }));
  const advice = (message: string): Diagnostic => ({ id: 'bisection', severity: 'note', message, notes: [] });
  const without = joinWords(culprits.flatMap(({ id }) => ['--without', id]));
  if (isCured) return [...named, advice(`nothing was written; the migration passes if you add: ${without}`)];
  if (culprits.length > 0) return [...named, advice(`nothing was written; more faults remain after: ${without}`)];
  const cause = result.manualEdits.length > 0 ? 'see the manual edits above' : 'a compat fix is missing or wrong';
  return [advice(`nothing was written; it fails without any idiom too, so ${cause}`)];
}
