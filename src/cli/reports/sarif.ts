// The report as SARIF 2.1.0. Each codemod is a rule, and so is each kind of diagnostic.
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Severity } from '../../source/diagnostic.js';
import type { FindingReport, Location, Report } from './report.js';

interface Result {
  readonly ruleId: string;
  readonly level: Severity | 'none';
  readonly kind?: 'informational';
  readonly message: { readonly text: string };
  readonly locations: readonly object[];
  readonly relatedLocations?: readonly object[];
  readonly partialFingerprints?: Readonly<Record<string, string>>;
  readonly properties?: Readonly<Record<string, string>>;
}

const baseId = 'SRCROOT';

export function formatSarif(report: Report): string {
  const results = resultsOf(report);
  const descriptions = new Map(report.codemods.map(({ name, description }) => [name, description]));
  const ruleIds = [...new Set([...descriptions.keys(), ...results.map(({ ruleId }) => ruleId)])];
  const rules = ruleIds.map((id) => ({
    id,
    shortDescription: { text: descriptions.get(id) ?? id.replaceAll('-', ' ') },
  }));
  const run = {
    tool: { driver: { ...report.tool, rules } },
    invocations: [{ executionSuccessful: report.succeeded }],
    originalUriBaseIds: { [baseId]: { uri: pathToFileURL(`${process.cwd()}/`).href } },
    columnKind: 'utf16CodeUnits',
    results: results.map((result) => ({ ...result, ruleIndex: ruleIds.indexOf(result.ruleId) })),
  };
  const log = { $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] };
  return `${JSON.stringify(log, undefined, 2)}\n`;
}

function resultsOf(report: Report): Result[] {
  const changes = report.changes.map(({ id, codemod, title, location }): Result => ({
    ruleId: codemod,
    level: 'note',
    message: { text: title },
    locations: [sarifLocation(location)],
    partialFingerprints: { 'changeSet/v1': id },
    properties: { outcome: 'change' },
  }));
  const refusals = report.refusals.map((finding): Result => {
    return { ...findingResult(finding, 'refusal'), kind: 'informational', level: 'none' };
  });
  const manualEdits = report.manualEdits.map((finding) => findingResult(finding, 'manual-edit'));
  const diagnostics = report.diagnostics.map(({ id, severity, message, location, notes }): Result => ({
    ruleId: id,
    level: severity,
    message: { text: [message, ...notes.map((note) => note.message)].join('\n') },
    locations: location ? [sarifLocation(location)] : [],
  }));
  return [...diagnostics, ...manualEdits, ...changes, ...refusals];
}

function findingResult({ codemod, reason, message, location, blocker }: FindingReport, outcome: string): Result {
  return {
    ruleId: codemod,
    level: 'warning',
    message: { text: message },
    locations: [sarifLocation(location)],
    relatedLocations: blocker && [{ ...sarifLocation(blocker), message: { text: 'This stands in the way.' } }],
    properties: { outcome, reason },
  };
}

function sarifLocation({ file, line, column, endLine, endColumn }: Location): object {
  const artifactLocation = isAbsolute(file)
    ? { uri: pathToFileURL(file).href }
    : { uri: file.split('/').map(encodeURIComponent).join('/'), uriBaseId: baseId };
  return {
    physicalLocation: { artifactLocation, region: { startLine: line, startColumn: column, endLine, endColumn } },
  };
}
