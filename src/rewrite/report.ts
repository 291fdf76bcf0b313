import type { Diagnostic } from '../source/diagnostic.js';
import type { Span } from '../source/file.js';
import type { AppliedChange, Finding } from './migration.js';
import { spanKey } from './spans.js';
import { originalSpan } from './version.js';

function unique<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[] {
  const seen = new Set<string>();
  return items.filter((item) => seen.size < seen.add(keyOf(item)).size);
}

function inReadingOrder(a: Span, b: Span): number {
  return a.file === b.file ? a.start - b.start : a.file.path < b.file.path ? -1 : 1;
}

function locatedFindings(findings: readonly Finding[]): Finding[] {
  const located = findings.map((finding) => ({
    ...finding,
    span: originalSpan(finding.span),
    blocker: finding.blocker && originalSpan(finding.blocker),
  }));
  return unique(located, ({ codemod, reason, span }) => `${codemod} ${reason} ${spanKey(span)}`).sort((a, b) =>
    inReadingOrder(a.span, b.span),
  );
}

export function locatedDiagnostic(diagnostic: Diagnostic): Diagnostic {
  const locate = <Item extends { readonly span?: Span }>(item: Item): Item =>
    item.span ? { ...item, span: originalSpan(item.span) } : item;
  return { ...locate(diagnostic), notes: diagnostic.notes.map(locate) };
}

/** What the stages have to say, with spans in whichever version of a file they worked on. */
export class Report {
  changes: readonly AppliedChange[] = [];
  refusals: readonly Finding[] = [];
  manualEdits: readonly Finding[] = [];
  uncheckedBranches: readonly Span[] = [];
  diagnostics: readonly Diagnostic[] = [];

  /** Each item once, located in the original files. */
  finish(): Omit<Report, 'finish'> {
    const diagnostics = this.diagnostics.map(locatedDiagnostic);
    return {
      changes: this.changes,
      refusals: locatedFindings(this.refusals),
      manualEdits: locatedFindings(this.manualEdits),
      uncheckedBranches: this.uncheckedBranches.map(originalSpan).sort(inReadingOrder),
      diagnostics: unique(diagnostics, ({ message, span }) => `${message} ${span && spanKey(span)}`),
    };
  }
}
