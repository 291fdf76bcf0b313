import { diffHunks, splitLines } from '../../project/line-diff.js';
import { formatHunks, type FileChange } from '../../project/patch.js';
import type { Finding } from '../../rewrite/migration.js';
import { hasErrors, type Diagnostic } from '../../source/diagnostic.js';
import { toDisplayText, type Span } from '../../source/file.js';
import { displayPath } from '../../source/format-diagnostic.js';
import type { OutputOptions } from '../options.js';
import type { Session } from '../session.js';
import { packageVersion } from '../version.js';
import type { CodemodReport, DiagnosticReport, FileReport, FindingReport, Location, Report } from './report.js';

const longestSourceLine = 200;

export function buildReport(session: Session, options: OutputOptions): Report {
  const { project, result, destination, isWritten } = session;
  const { writes = [], removals = [] } = destination?.plan ?? {};
  const due = new Set(writes.map(({ path }) => path));
  const statusOf = (path: string): FileReport['status'] =>
    !due.has(path) ? 'up-to-date' : isWritten ? 'written' : 'pending';
  const manualEditIds = new Set(result.manualEdits.map(({ codemod, reason }) => `${codemod}:${reason}`));
  return {
    version: 1,
    tool: { name: 'cfa-migrate', version: packageVersion() },
    mode: options.check ? 'check' : options.dryRun ? 'dry-run' : 'write',
    succeeded: !hasErrors(session.diagnostics),
    summary: {
      sources: project.locations.size,
      filesWritten: isWritten ? writes.length : 0,
      filesToChange: isWritten ? 0 : writes.length + removals.length,
      filesRemoved: isWritten ? removals.length : 0,
      changes: result.changes.length,
      refusals: result.refusals.length,
      manualEdits: result.manualEdits.length,
    },
    codemods: codemodReports(session),
    files: (session.changes ?? []).map((change) => {
      const output = destination?.layout.place(change.newPath) ?? change.newPath;
      return fileReport(change, output, statusOf(output));
    }),
    changes: result.changes.map(({ id, codemod, title, span }) => {
      return { id, codemod, title: toDisplayText(title), location: locationOf(span) };
    }),
    refusals: result.refusals.map(findingReport),
    manualEdits: result.manualEdits.map(findingReport),
    uncheckedBranches: result.uncheckedBranches.map(locationOf),
    skipped: project.skipped.map(({ path, reason }) => ({ file: displayPath(path), reason })),
    diagnostics: session.diagnostics.filter(({ id }) => !manualEditIds.has(id)).map(diagnosticReport),
    verification: session.verification,
    buildCommands: destination?.buildCommands ?? [],
  };
}

/** The chosen codemods, and any other name under which the engine itself reports. */
function codemodReports({ codemods, result }: Session): CodemodReport[] {
  const blank = { changes: 0, refusals: 0, manualEdits: 0 };
  const reports = new Map(codemods.map(({ name, description }) => [name, { name, description, ...blank }]));
  for (const key of ['changes', 'refusals', 'manualEdits'] as const) {
    for (const { codemod: name } of result[key]) {
      const report = reports.get(name) ?? { name, description: name, ...blank };
      report[key]++;
      reports.set(name, report);
    }
  }
  return [...reports.values()];
}

function fileReport(
  { oldPath, oldText, newText }: FileChange,
  output: string,
  status: FileReport['status'],
): FileReport {
  const hunks = diffHunks(oldText, newText);
  const marked = (mark: string): number => hunks.flat().filter((line) => line.mark === mark).length;
  return {
    source: oldPath && displayPath(oldPath),
    output: displayPath(output),
    status,
    lines: splitLines(oldText).length,
    linesRemoved: marked('-'),
    linesAdded: marked('+'),
    diff: toDisplayText(formatHunks(hunks, false)),
  };
}

function findingReport({ codemod, reason, message, span, blocker }: Finding): FindingReport {
  return {
    codemod,
    reason,
    message: toDisplayText(message),
    location: locationOf(span),
    blocker: blocker && locationOf(blocker),
  };
}

function diagnosticReport({ id, severity, message, span, notes }: Diagnostic): DiagnosticReport {
  return {
    id,
    severity,
    message: toDisplayText(message),
    location: span && locationOf(span),
    notes: notes.map((note) => ({
      message: toDisplayText(note.message),
      location: note.span && locationOf(note.span),
    })),
  };
}

function locationOf({ file, start, end }: Span): Location {
  const [first, last] = [file.positionAt(start), file.positionAt(end)];
  const lineStart = file.lineStart(first.line);
  const line = file.text.slice(lineStart, Math.min(file.lineStart(first.line + 1), lineStart + longestSourceLine));
  return {
    file: displayPath(file.path),
    ...first,
    endLine: last.line,
    endColumn: last.column,
    source: toDisplayText(line).trim(),
  };
}
