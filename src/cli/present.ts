// Shows the outcome of a run. Standard output carries one thing: a diff, a report for a program, or text for a person.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { causeOf, errorDiagnostic, UsageError } from '../project/errors.js';
import { formatPatch, patchBase } from '../project/patch.js';
import { obstacleInFolder } from '../project/write-plan.js';
import { DiagnosticError, hasErrors } from '../source/diagnostic.js';
import { printDiagnostics } from '../source/format-diagnostic.js';
import { usesColour } from '../source/terminal.js';
import type { OutputOptions } from './options.js';
import { buildReport } from './reports/build-report.js';
import { reportFormats, type Report, type ReportFormat } from './reports/report.js';
import { formatDetails, formatSummary } from './reports/text.js';
import type { Session } from './session.js';

/** Refuses a report that could not be delivered, before any work is done. */
export function checkReportOptions({ reportFile }: OutputOptions): void {
  if (reportFile === undefined) return;
  if (/\.[ch](fa)?$/.test(reportFile)) throw new UsageError(`--report-file ${reportFile} names a source file`);
  const obstacle = obstacleInFolder(dirname(reportFile));
  if (obstacle) throw new DiagnosticError(obstacle);
}

/** Returns the exit status. */
export async function present(session: Session, options: OutputOptions): Promise<number> {
  printDiagnostics(session.diagnostics);
  const report = buildReport(session, options);
  const format = formatOf(options);
  const isForProgram = options.reportFile === undefined && format !== undefined && format !== 'text';

  if (options.dryRun && !isForProgram) printPatch(session, report);
  if (format !== undefined) {
    const text = await render(format, report, session);
    if (options.reportFile === undefined) process.stdout.write(text);
    else writeReport(options.reportFile, format === 'text' ? text + formatSummary(report) : text);
  }
  const isFailure = hasErrors(session.diagnostics);
  const stream = options.dryRun || isForProgram || isFailure ? process.stderr : process.stdout;
  if (!options.quiet) stream.write(formatSummary(report));
  return isFailure || (options.check && report.summary.filesToChange > 0) ? 1 : 0;
}

function formatOf({ report, reportFile }: OutputOptions): ReportFormat | undefined {
  if (report !== undefined || reportFile === undefined) return report;
  return reportFormats.find((format) => extname(reportFile) === `.${format}`) ?? 'text';
}

/** Leaves out the files whose results are already in place, as `git apply` would refuse them. */
function printPatch({ project, changes = [], destination }: Session, report: Report): void {
  const base = patchBase(project.root);
  const isInPlace = destination?.layout.root === project.root;
  changes.forEach((change, index) => {
    if (isInPlace && report.files[index].status === 'up-to-date') return;
    process.stdout.write(Buffer.from(formatPatch(change, base, usesColour(process.stdout)), 'latin1'));
  });
}

async function render(format: ReportFormat, report: Report, session: Session): Promise<string> {
  switch (format) {
    case 'text':
      return formatDetails(report);
    case 'json':
      return `${JSON.stringify(report, undefined, 2)}\n`;
    case 'sarif':
      return (await import('./reports/sarif.js')).formatSarif(report);
    case 'html':
      return (await import('./reports/html.js')).formatHtml(report, session.changes ?? [], session.result.changes);
  }
}

function writeReport(path: string, text: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  } catch (error) {
    throw new DiagnosticError(errorDiagnostic('write-failed', `cannot write ${path}: ${causeOf(error)}`));
  }
}
