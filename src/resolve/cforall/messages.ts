import { diagnosticAt } from '../../preprocess/token.js';
import { DiagnosticError, type Note } from '../../source/diagnostic.js';
import type { Entity } from '../../types/entities.js';
import { spellType } from '../../types/spelling.js';
import type { Candidate, Site } from './candidate.js';

const mostNotes = 12;

/** An error that only follows from one already reported. */
export class FollowUpError extends DiagnosticError {
  constructor(at: Site) {
    super(diagnosticAt(at, 'error', 'follow-up', 'this depends on a declaration with an error'));
  }
}

export function failure(at: Site, id: string, message: string, notes: readonly Note[] = []): DiagnosticError {
  const shown =
    notes.length > mostNotes
      ? [...notes.slice(0, mostNotes), { message: `and ${notes.length - mostNotes} more` }]
      : notes;
  return new DiagnosticError(diagnosticAt(at, 'error', id, message, shown));
}

/** For trying an interpretation whose failure is no error. */
export function unlessRejected<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof DiagnosticError) return undefined;
    throw error;
  }
}

export function spellTypes(candidates: readonly Candidate[]): string {
  return [...new Set(candidates.map((candidate) => spellType(candidate.type)))].join(' or ');
}

export function noteOn(symbol: Entity | undefined, message: string): Note {
  return { message, span: symbol?.declarations[0]?.first };
}

export function ambiguity(winner: Candidate, at: Site): DiagnosticError {
  const all = [winner, ...(winner.rivals ?? [])];
  const notes = all.map(({ symbol, signature, type }) => {
    if (symbol) return noteOn(symbol, `candidate: ${spellType(symbol.type, symbol.name)}`);
    return {
      message: `candidate: ${signature ? `built-in ${spellType(signature)}` : `a value of type ${spellType(type)}`}`,
    };
  });
  return failure(
    at,
    'ambiguous',
    `this is ambiguous: ${all.length} interpretations cost the same; a cast can choose one`,
    notes,
  );
}
