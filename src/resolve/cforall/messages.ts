import { diagnosticAt } from '../../preprocess/token.js';
import { DiagnosticError, type Note } from '../../source/diagnostic.js';
import type { Entity } from '../../types/entities.js';
import { spellType } from '../../types/spelling.js';
import type { Candidate, Site } from './candidate.js';

const mostNotes = 12;
/** The library has dozens of overloads of some names, and the user's own say more. */
const mostLibraryNotes = 3;

/** An error that only follows from one already reported. */
export class FollowUpError extends DiagnosticError {
  constructor(at: Site) {
    super(diagnosticAt(at, 'error', 'follow-up', 'this depends on a declaration with an error'));
  }
}

export function failure(at: Site, id: string, message: string, notes: readonly Note[] = []): DiagnosticError {
  const inLibrary = notes.filter(({ span }) => span?.file.isSystem);
  const own = notes.filter((note) => !inLibrary.includes(note));
  const shown = [...own.slice(0, mostNotes), ...inLibrary.slice(0, mostLibraryNotes)];
  if (shown.length < notes.length) shown.push({ message: `and ${notes.length - shown.length} more` });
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

/** Calls of one function that tie do so because of an argument. */
function whereTheyDiffer(tied: readonly Candidate[]): readonly Candidate[] {
  const [{ symbol, signature, args = [] }] = tied;
  if (tied.some((each) => each.symbol !== symbol || each.signature?.bare !== signature?.bare)) return tied;
  const choices = args.map((_, index) => [...new Set(tied.flatMap((each) => each.args?.[index] ?? []))]);
  const differing = choices.find((choice) => choice.length > 1 && choice[0].node);
  return differing ? whereTheyDiffer(differing) : tied;
}

export function ambiguity(winner: Candidate, at: Site): DiagnosticError {
  const all = whereTheyDiffer([winner, ...(winner.rivals ?? [])]);
  const notes = all.map(({ symbol, signature, type }) => {
    if (symbol) return noteOn(symbol, `candidate: ${spellType(symbol.type, symbol.name)}`);
    return {
      message: `candidate: ${signature ? `built-in ${spellType(signature)}` : `a value of type ${spellType(type)}`}`,
    };
  });
  return failure(
    all.includes(winner) ? at : (all[0].node ?? at),
    'ambiguous',
    `this is ambiguous: ${all.length} interpretations cost the same; a cast can choose one`,
    notes,
  );
}
