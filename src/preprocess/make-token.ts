// Every token is built here, with its fields in one order, so that all tokens share one shape in the engine.
import type { SourceFile } from '../source/file.js';
import type { Expansion, Token, TokenKind, TokenRole } from './token.js';

export function makeToken(
  kind: TokenKind,
  text: string,
  file: SourceFile,
  start: number,
  end: number,
  hasSpaceBefore: boolean,
  startsLine: boolean,
  expansion?: Expansion,
  role?: TokenRole,
  parameter?: Token,
  origin?: Token,
): Token {
  return { kind, text, file, start, end, hasSpaceBefore, startsLine, expansion, role, parameter, origin, index: -1 };
}

/** A token with the place and provenance of `token`. */
export function copyToken(
  token: Token,
  hasSpaceBefore: boolean = token.hasSpaceBefore,
  kind: TokenKind = token.kind,
  text: string = token.text,
): Token {
  const { file, start, end, startsLine, expansion, role, parameter, origin } = token;
  return makeToken(kind, text, file, start, end, hasSpaceBefore, startsLine, expansion, role, parameter, origin);
}

/** A token has its own index in each unit. The first to read it takes the lexer's, and the others get copies. */
export function claimToken(token: Token): Token {
  if (token.index >= 0) return copyToken(token);
  token.index = 0;
  return token;
}

/** The tokens' text, with one space wherever there was any. */
export function spell(tokens: readonly Token[], textOf: (token: Token) => string = (token) => token.text): string {
  return tokens.map((token, index) => (index > 0 && token.hasSpaceBefore ? ' ' : '') + textOf(token)).join('');
}

export function quote(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}

/** Undoes `quote`, and drops a prefix such as `L`. */
export function unquote(literal: string): string {
  return literal.slice(literal.indexOf('"') + 1, -1).replace(/\\(["\\])/g, '$1');
}
