// One run of codemods over a project: migrate in memory, ask, verify, and only then write.
import { errorDiagnostic, warningDiagnostic } from '../project/errors.js';
import { fileChanges } from '../project/layout.js';
import { migratorOf } from '../project/migrate-project.js';
import type { FileChange } from '../project/patch.js';
import { loadProject, type Project } from '../project/project.js';
import { commit, hasUnfinishedRun, type Territory } from '../project/transaction.js';
import { staleSources } from '../project/write-plan.js';
import type { Codemod } from '../rewrite/codemod.js';
import type { Finding, MigrationResult } from '../rewrite/migration.js';
import { DiagnosticError, hasErrors, type Diagnostic } from '../source/diagnostic.js';
import { asOnlyWriter, destinationOf, territoryOf, type Destination } from './destination.js';
import { chooseInteractively } from './interactive.js';
import type { Options } from './options.js';
import type { VerificationReport } from './reports/report.js';
import type { Settings } from './settings.js';
import { showProgress } from './thread.js';

export interface Task {
  readonly settings: Settings;
  readonly options: Options;
  /** Whether the task's purpose is to rewrite files under their own names, so that it needs no `--force`. */
  readonly isInPlace?: boolean;
  codemodsFor(project: Project): readonly Codemod[];
  /** Errors that only the task can see in a result. */
  faultsOf?(result: MigrationResult): Diagnostic[];
}

export interface Session {
  readonly project: Project;
  readonly codemods: readonly Codemod[];
  readonly result: MigrationResult;
  /** These two are missing if the run failed before it got there. */
  changes?: readonly FileChange[];
  destination?: Destination;
  verification?: VerificationReport;
  readonly diagnostics: Diagnostic[];
  isWritten: boolean;
}

export async function runSession(task: Task): Promise<Session> {
  const { options, settings } = task;
  const territory = territoryOf(settings.project.paths, options);
  if (options.dryRun || options.check) return preview(task, territory);

  // Among the sources, another run's writing would also change what this one reads.
  if (options.out === undefined)
    return asOnlyWriter(territory, async () => write(await prepare(task, territory), territory));
  const session = await prepare(task, territory);
  if (!session.destination || hasErrors(session.diagnostics)) return session;
  return asOnlyWriter(territory, async () => {
    session.destination = planDestination(session, task, territory);
    return write(session, territory);
  });
}

async function preview(task: Task, territory: Territory): Promise<Session> {
  const session = await prepare(task, territory);
  const obstacles = session.destination?.plan.obstacles ?? [];
  session.diagnostics.push(...obstacles.map((obstacle): Diagnostic => ({ ...obstacle, severity: 'warning' })));
  if (hasUnfinishedRun(territory)) {
    session.diagnostics.push(warningDiagnostic('unfinished-run', 'a run was interrupted here; repeat it to finish it'));
  }
  return session;
}

async function prepare(task: Task, territory: Territory): Promise<Session> {
  const { settings, options } = task;
  showProgress('Finding the sources');
  const project = await loadProject(settings.project);
  const { force, replace, dryRun, check, out, keepC } = options;
  const codemods = task.codemodsFor(project);
  const migrator = migratorOf(project, {
    codemods,
    hints: settings.hints,
    keepC,
    editsCforall: Boolean(task.isInPlace || force || replace || dryRun || check || out),
    onProgress: showProgress,
  });

  const excluded = new Set(settings.without);
  const complete = migrator(excluded);
  const isAsking = options.interactive && !hasErrors(complete.diagnostics);
  const result = isAsking ? chooseInteractively(complete, migrator, excluded) : complete;
  if (!result) throw new DiagnosticError(errorDiagnostic('cancelled', 'cancelled; nothing was written'));

  const diagnostics = [...result.diagnostics, ...result.manualEdits.map(manualEditWarning)];
  if (!hasErrors(diagnostics)) diagnostics.push(...(task.faultsOf?.(result) ?? []));
  const session: Session = { project, codemods, result, diagnostics, isWritten: false };
  if (hasErrors(diagnostics)) return session;
  session.changes = fileChanges(project, result);
  session.destination = planDestination(session, task, territory);

  const isBlocked = !dryRun && !check && session.destination.plan.obstacles.length > 0;
  if ((options.verify || options.run || (options.compiler && !options.makefile)) && !isBlocked) {
    const { verifyAndBlame } = await import('./verification.js');
    const verifyOptions = { ...settings.verification, onProgress: showProgress };
    const verification = await verifyAndBlame(project, result, migrator, excluded, verifyOptions);
    session.verification = verification.report;
    diagnostics.push(...verification.diagnostics);
  }
  return session;
}

function planDestination({ project, result, changes = [] }: Session, task: Task, territory: Territory): Destination {
  const options = { ...task.options, overwritesSources: Boolean(task.isInPlace || task.options.replace) };
  return destinationOf(project, result, changes, territory, options, task.settings.verification);
}

function write(session: Session, territory: Territory): Session {
  const { destination, diagnostics, project } = session;
  if (!destination || hasErrors(diagnostics)) return session;
  diagnostics.push(...destination.plan.obstacles, ...staleSources(project));
  if (hasErrors(diagnostics)) return session;
  showProgress('Writing');
  commit(territory, destination.plan.writes, destination.plan.removals);
  session.isWritten = true;
  return session;
}

function manualEditWarning({ codemod, reason, message, span, blocker }: Finding): Diagnostic {
  const notes = blocker ? [{ message: 'because of this', span: blocker }] : [];
  return { id: `${codemod}:${reason}`, severity: 'warning', message: `needs a manual edit: ${message}`, span, notes };
}
