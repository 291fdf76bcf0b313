import { countOf, placeOf, rankByReason, type FindingReport, type Report, type VerificationReport } from './report.js';

const mostListed = 5;

/** What closes every run. */
export function formatSummary(report: Report): string {
  if (!report.succeeded) {
    const errors = new Set(
      report.diagnostics.filter(({ severity }) => severity === 'error').map((error) => JSON.stringify(error)),
    );
    return `Stopped with ${countOf(errors.size, 'error')}. Nothing was written.\n`;
  }
  const { summary, skipped, uncheckedBranches, verification, mode } = report;
  const lines = [headline(report), ...pendingFiles(report), ...codemodTable(report)];
  if (summary.refusals > 0) {
    lines.push(`${countOf(summary.refusals, 'candidate')} refused and left as C; --report text says where and why.`);
  }
  if (summary.manualEdits > 0) {
    lines.push(`${countOf(summary.manualEdits, 'place needs', 'places need')} a manual edit: see the warnings above.`);
  }
  if (uncheckedBranches.length > 0) {
    const count = countOf(uncheckedBranches.length, 'inactive #if branch', 'inactive #if branches');
    lines.push(`${count} could not be typed, and got lexical fixes only.`);
  }
  if (skipped.length > 0)
    lines.push(`Skipped: ${shortList(skipped.map(({ file, reason }) => `${file} (${reason})`))}.`);
  if (verification) lines.push(verificationLine(verification));
  if (mode === 'write') lines.push(...buildAdvice(report));
  return `${lines.join('\n')}\n`;
}

/** Every change, refusal and unchecked branch, each on a line that starts with its place. */
export function formatDetails(report: Report): string {
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? [title, ...lines, ''] : [];
  const findings = (title: string, list: readonly FindingReport[]): string[] =>
    rankByReason(list).flatMap((group) =>
      section(`${title}: ${group[0].codemod}, ${group[0].reason} (${group.length})`, group.flatMap(findingLines)),
    );
  const changes = report.changes.map(
    ({ location, title, codemod, id }) => `${placeOf(location)}: ${title} [${codemod}, ${id}]`,
  );
  const lines = [
    ...section('Changes', changes),
    ...findings('Refused', report.refusals),
    ...findings('Needs a manual edit', report.manualEdits),
    ...section('Inactive branches that got lexical fixes only', report.uncheckedBranches.map(placeOf)),
    ...section(
      'Skipped',
      report.skipped.map(({ file, reason }) => `${file}: ${reason}`),
    ),
  ];
  return lines.map((line) => `${line}\n`).join('');
}

function findingLines({ location, message, blocker }: FindingReport): string[] {
  return [
    `${placeOf(location)}: ${message}`,
    ...(blocker ? [`    because of ${placeOf(blocker)}: ${blocker.source}`] : []),
  ];
}

function headline({ summary, files, mode }: Report): string {
  const sources = countOf(summary.sources, 'file');
  if (summary.filesWritten + summary.filesToChange + summary.filesRemoved === 0)
    return `Nothing to change in ${sources}.`;
  const total = (key: 'lines' | 'linesRemoved' | 'linesAdded'): number =>
    files.reduce((sum, file) => sum + file[key], 0);
  const lines = `-${total('linesRemoved')} +${total('linesAdded')} of ${countOf(total('lines'), 'line')}`;
  const isInPlace = files.every(({ source, output }) => source === output);
  if (mode !== 'write')
    return `Would ${isInPlace ? 'refactor' : 'migrate'} ${sources} (${lines}). Nothing was written.`;
  const removed = summary.filesRemoved > 0 ? `, ${summary.filesRemoved} removed` : '';
  return `${isInPlace ? 'Refactored' : 'Migrated'} ${sources} (${lines}): ${summary.filesWritten} written${removed}.`;
}

function pendingFiles({ mode, files }: Report): string[] {
  const pending = mode === 'check' ? files.filter(({ status }) => status === 'pending') : [];
  return pending.map(({ source, output }) => `  ${source && source !== output ? `${source} -> ` : ''}${output}`);
}

function codemodTable({ codemods }: Report): string[] {
  const active = codemods.filter(({ changes, refusals }) => changes + refusals > 0);
  const width = Math.max(0, ...active.map(({ name }) => name.length));
  return active.map(({ name, changes, refusals }) => {
    const counts = `${String(changes).padStart(5)} ${changes === 1 ? 'change ' : 'changes'}`;
    return `  ${name.padEnd(width)} ${counts}${refusals > 0 ? ` ${String(refusals).padStart(5)} refused` : ''}`.trimEnd();
  });
}

function verificationLine({ compiler, programs, runs }: VerificationReport): string {
  const built = programs > 0 ? `${countOf(programs, 'program')} built` : 'every file compiles';
  const compared = runs > 0 ? `, and ${countOf(runs, 'run')} gave the same output and exit status as the original` : '';
  return `Verified with ${compiler}: ${built}${compared}.`;
}

function buildAdvice({ buildCommands, files }: Report): string[] {
  if (buildCommands.length > 0 && buildCommands.length <= mostListed) {
    return ['Build it with:', ...buildCommands.map((command) => `  ${command}`)];
  }
  const hasUnits = files.some(({ output }) => /\.c(fa)?$/.test(output));
  return hasUnits ? ["Build it with make CC='cfa-migrate cc'; --makefile writes the Makefile."] : [];
}

function shortList(items: readonly string[]): string {
  const rest = items.length - mostListed;
  return items.slice(0, mostListed).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}
