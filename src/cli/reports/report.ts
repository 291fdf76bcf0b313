// What a run did, as plain data. The JSON report is exactly this, and the other formats are views of it.
import type { Severity } from '../../source/diagnostic.js';

export const reportFormats = ['text', 'json', 'sarif', 'html'] as const;
export type ReportFormat = (typeof reportFormats)[number];

/** A range in an original file. Lines and columns start at 1, and the end is exclusive. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
  /** The first line of the range, cut short if it is long. */
  readonly source: string;
}

export interface FileReport {
  /** None for a file that a codemod added. */
  readonly source?: string;
  readonly output: string;
  /** `pending` is a file that would be written, but for `--dry-run`, `--check` or an error. */
  readonly status: 'written' | 'pending' | 'up-to-date';
  /** Of the original. */
  readonly lines: number;
  readonly linesRemoved: number;
  readonly linesAdded: number;
  /** The unified diff's hunks. */
  readonly diff: string;
}

export interface ChangeReport {
  readonly id: string;
  readonly codemod: string;
  readonly title: string;
  readonly location: Location;
}

export interface FindingReport {
  readonly codemod: string;
  readonly reason: string;
  readonly message: string;
  readonly location: Location;
  readonly blocker?: Location;
}

export interface DiagnosticReport {
  readonly id: string;
  readonly severity: Severity;
  readonly message: string;
  readonly location?: Location;
  readonly notes: readonly { readonly message: string; readonly location?: Location }[];
}

export interface CodemodReport {
  readonly name: string;
  readonly description: string;
  readonly changes: number;
  readonly refusals: number;
  readonly manualEdits: number;
}

export interface VerificationReport {
  readonly passed: boolean;
  readonly compiler: string;
  /** How many programs were linked and how many commands were compared, over all configurations. */
  readonly programs: number;
  readonly runs: number;
  /** The ids of the change sets at fault. */
  readonly culprits: readonly string[];
}

export interface Report {
  /** Rises when a field is removed or changes its meaning. */
  readonly version: 1;
  readonly tool: { readonly name: string; readonly version: string };
  readonly mode: 'write' | 'dry-run' | 'check';
  readonly succeeded: boolean;
  readonly summary: {
    readonly sources: number;
    /** These two count every file, copies and the Makefile too. */
    readonly filesWritten: number;
    readonly filesToChange: number;
    readonly filesRemoved: number;
    readonly changes: number;
    readonly refusals: number;
    readonly manualEdits: number;
  };
  readonly codemods: readonly CodemodReport[];
  readonly files: readonly FileReport[];
  readonly changes: readonly ChangeReport[];
  readonly refusals: readonly FindingReport[];
  readonly manualEdits: readonly FindingReport[];
  /** `#if` branches that no configuration covers, and that got only the lexical fixes. */
  readonly uncheckedBranches: readonly Location[];
  readonly skipped: readonly { readonly file: string; readonly reason: string }[];
  readonly diagnostics: readonly DiagnosticReport[];
  readonly verification?: VerificationReport;
  readonly buildCommands: readonly string[];
}

/** Groups findings by codemod and reason, the commonest first. */
export function rankByReason(findings: readonly FindingReport[]): FindingReport[][] {
  const groups = new Map<string, FindingReport[]>();
  for (const finding of findings) {
    const key = `${finding.codemod} ${finding.reason}`;
    const group = groups.get(key) ?? [];
    group.push(finding);
    groups.set(key, group);
  }
  return [...groups.values()].sort((a, b) => b.length - a.length);
}

export function placeOf({ file, line, column }: Location): string {
  return `${file}:${line}:${column}`;
}

export function countOf(count: number, noun: string, plural: string = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}
