import { DiagnosticError, type Diagnostic, type Note } from '../source/diagnostic.js';
import type { Span } from '../source/file.js';

/** A wrong call or configuration, as opposed to a fault in the sources. It ends the run with status 2. */
export class UsageError extends DiagnosticError {
  constructor(message: string, span?: Span, notes: readonly Note[] = []) {
    super({ id: 'usage', severity: 'error', message, span, notes });
  }
}

export function errorDiagnostic(id: string, message: string, ...notes: string[]): Diagnostic {
  return { id, severity: 'error', message, notes: notes.map((note) => ({ message: note })) };
}

export function warningDiagnostic(id: string, message: string): Diagnostic {
  return { id, severity: 'warning', message, notes: [] };
}

/** Why an operation failed, without the error code and the paths that Node wraps round a system's message. */
export function causeOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}

export function errorCodeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}
