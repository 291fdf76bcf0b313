import { DiagnosticError } from '../source/diagnostic.js';
import { diagnosticAt, type Token } from './token.js';

/** Far above what real code needs, and low enough that runaway input is refused in seconds. See docs/limits.md. */
export const limits = {
  fileBytes: 32 * 1024 * 1024,
  includeDepth: 200,
  includesPerUnit: 100_000,
  /** Macro calls in the arguments of macro calls, and parentheses in a condition. */
  nesting: 500,
  tokensPerMacroUse: 4_000_000,
  /** Those that reach the parser and those that expansion makes on the way. */
  tokensPerUnit: 12_000_000,
} as const;

/** Abandons the unit: going on would only meet the same limit again. */
export function exceedLimit(token: Token, message: string): never {
  const diagnostic = diagnosticAt({ first: token, last: token }, 'error', 'limit-exceeded', message);
  throw new DiagnosticError({ ...diagnostic, notes: diagnostic.notes.slice(0, 5) });
}
