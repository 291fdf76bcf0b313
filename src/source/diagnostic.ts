import type { Span } from './file.js';

export type Severity = 'error' | 'warning' | 'note';

export interface Note {
  readonly message: string;
  readonly span?: Span;
}

/** The one kind of message, from the preprocessor to the verifier. */
export interface Diagnostic {
  /** Stable and in kebab case, such as `missing-header`. */
  readonly id: string;
  readonly severity: Severity;
  readonly message: string;
  readonly span?: Span;
  readonly notes: readonly Note[];
}

/** Abandons the current piece of work. Whoever can go on with the next piece catches it and records the diagnostic. */
export class DiagnosticError extends Error {
  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.message);
  }
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some((diagnostic) => diagnostic.severity === 'error');
}
