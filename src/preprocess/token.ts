// Every token knows where it was spelled and which expansions brought it to its place.
//
// Expanding a macro copies tokens. A copy of a body token points at the expansion. A copy of an argument token also
// points at the parameter that it replaced and at its `origin`, the token as it was before the substitution. So from
// any token one can walk outwards, through `expansion.name`, or inwards to the text, through `origin`.
import type { Diagnostic, Note, Severity } from '../source/diagnostic.js';
import type { SourceFile, Span } from '../source/file.js';

/** Keywords are identifiers here. A `pragma` is a whole `#pragma` line or `_Pragma`, with the text after the word. */
export type TokenKind = 'identifier' | 'number' | 'character' | 'string' | 'punctuator' | 'pragma' | 'other' | 'end';

/** How an expansion produced a token. `builtin` covers `__LINE__` and its kin. */
export type TokenRole = 'body' | 'argument' | 'pasted' | 'stringized' | 'builtin';

/** The span is where the token was spelled; for a pasted or stringized token, the operation in the macro's body. */
export interface Token extends Span {
  readonly kind: TokenKind;
  /** The spelling without line splices. An identifier in backquotes keeps them. */
  readonly text: string;
  readonly hasSpaceBefore: boolean;
  readonly startsLine: boolean;
  /** The innermost expansion that produced the token; none if it stands in the text where the parser meets it. */
  readonly expansion: Expansion | undefined;
  readonly role: TokenRole | undefined;
  /** For an argument token: the parameter's name in the macro's body. */
  readonly parameter: Token | undefined;
  /** For an argument token: the token before it was substituted. */
  readonly origin: Token | undefined;
  /** The place in its unit's token list. Not meaningful inside a system header, whose tokens units may share. */
  index: number;
}

export interface Macro {
  readonly name: string;
  readonly nameToken: Token;
  /** None for an object-like macro. The last one is `__VA_ARGS__`, or its own name, if the macro is variadic. */
  readonly parameters: readonly string[] | undefined;
  readonly isVariadic: boolean;
  readonly body: readonly Token[];
}

export interface Expansion {
  readonly macro: Macro;
  /** The macro's name at this use. Its own `expansion` is the enclosing one. */
  readonly name: Token;
  /** The closing parenthesis, or `name` for an object-like macro. */
  readonly close: Token;
  /** The arguments as written, before they were expanded. */
  readonly arguments: readonly (readonly Token[])[];
}

/** The place in the text that put a token into the unit: itself, its argument's spelling, or the outermost use. */
export function writtenAt(token: Token): Token {
  let current = token;
  while (current.expansion) current = current.origin ?? current.expansion.name;
  return current;
}

/** A diagnostic for the tokens from `first` to `last`, with a note for each macro body that it lies in. */
export function diagnosticAt(
  range: { readonly first: Token; readonly last: Token },
  severity: Severity,
  id: string,
  message: string,
  notes: readonly Note[] = [],
): Diagnostic {
  const expansions: Note[] = [];
  for (let token = range.first; token.expansion; token = token.origin ?? token.expansion.name) {
    if (!token.origin)
      expansions.unshift({ message: `expanded from macro '${token.expansion.macro.name}'`, span: token });
  }
  return { id, severity, message, span: writtenSpan(range), notes: [...expansions, ...notes] };
}

/** The text to show for a range of tokens. It is for messages; an edit needs the exact place. */
export function writtenSpan(range: { readonly first: Token; readonly last: Token }): Span {
  const [first, last] = [writtenAt(range.first), writtenAt(range.last)];
  const end = last.file === first.file && last.end > first.start ? last.end : first.end;
  return { file: first.file, start: first.start, end };
}

/** A directive as it stands in a file, whether or not its branch is on. */
export interface Directive extends Span {
  /** Such as `include` or `ifdef`; empty for a lone `#`. */
  readonly name: string;
  /** The tokens after the name. */
  readonly tokens: readonly Token[];
}

/** An `#include` that was carried out, or that its header's guard made needless. */
export interface Inclusion {
  readonly directive: Directive;
  /** The name between the quotes or the angle brackets, after macro expansion. */
  readonly name: string;
  readonly isAngled: boolean;
  readonly target: SourceFile;
}

/** The text from the end of an `#if`, `#elif` or `#else` line to the next directive of that conditional. */
export interface Branch extends Span {
  readonly directive: Directive;
  readonly isActive: boolean;
}
