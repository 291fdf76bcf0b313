// What a file holds before any macro or condition applies. Each answer is computed once for each file.
import type { Dialect, SourceFile, Span } from '../source/file.js';
import { toCforallTokens } from './cforall-tokens.js';
import { scan, type ScannedText } from './scanner.js';
import type { Directive, Token } from './token.js';

/** A directive with its place among the file's tokens and directives. */
export interface DirectiveLine extends Directive {
  readonly hash: Token;
  readonly ordinal: number;
  /** The index of the first token after the line. */
  readonly nextToken: number;
  /** For a line that opens a branch: the `#elif`, `#else` or `#endif` that closes it. */
  closer: DirectiveLine | undefined;
}

export interface LexedFile extends ScannedText {
  readonly directives: readonly DirectiveLine[];
  /** The macro that, once defined, makes including the file do nothing. */
  readonly guard: string | undefined;
}

const lexedFiles = new WeakMap<SourceFile, LexedFile>();
const cforallTokens = new WeakMap<SourceFile, Token[]>();

/**
 * Every token of the file, those of directives and inactive branches included. The `<name>` of an `#include` is one
 * `string`. A unit may hold copies of these tokens, so compare the two by file and offset.
 */
export function lexFile(file: SourceFile, dialect: Dialect): Token[] {
  if (dialect === 'c') return lex(file).tokens;
  const tokens = cforallTokens.get(file) ?? toCforallTokens(lex(file).tokens);
  cforallTokens.set(file, tokens);
  return tokens;
}

/** Their tokens are C's in either dialect, as macros see them. A directive ends with its last token. */
export function directivesOf(file: SourceFile): readonly Directive[] {
  return lex(file).directives;
}

export function commentsOf(file: SourceFile): Span[] {
  return lex(file).comments;
}

export function lex(file: SourceFile): LexedFile {
  let lexed = lexedFiles.get(file);
  if (!lexed) {
    const scanned = scan(file);
    const directives = findDirectives(scanned.tokens);
    lexed = { ...scanned, directives, guard: findGuard(scanned.tokens, directives) };
    lexedFiles.set(file, lexed);
  }
  return lexed;
}

/** Frees the tokens of a file that is unlikely to be read again. */
export function forgetTokens(file: SourceFile): void {
  lexedFiles.delete(file);
  cforallTokens.delete(file);
}

export function startsDirective(token: Token): boolean {
  return token.startsLine && token.text === '#';
}

export function opensConditional({ name }: Directive): boolean {
  return name === 'if' || name === 'ifdef' || name === 'ifndef';
}

export function continuesConditional({ name }: Directive): boolean {
  return name === 'elif' || name === 'else' || name === 'elifdef' || name === 'elifndef';
}

function findDirectives(tokens: readonly Token[]): DirectiveLine[] {
  const directives: DirectiveLine[] = [];
  const openBranches: DirectiveLine[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const hash = tokens[index];
    if (!startsDirective(hash)) continue;
    let nextToken = index + 1;
    while (nextToken < tokens.length && !tokens[nextToken].startsLine) nextToken++;
    const directive: DirectiveLine = {
      file: hash.file,
      start: hash.start,
      end: tokens[nextToken - 1].end,
      name: nextToken > index + 1 ? tokens[index + 1].text : '',
      tokens: tokens.slice(index + 2, nextToken),
      hash,
      ordinal: directives.length,
      nextToken,
      closer: undefined,
    };
    directives.push(directive);
    const closed = continuesConditional(directive) || directive.name === 'endif' ? openBranches.pop() : undefined;
    if (closed) closed.closer = directive;
    if (opensConditional(directive) || (closed && continuesConditional(directive))) openBranches.push(directive);
    index = nextToken - 1;
  }
  return directives;
}

function findGuard(tokens: readonly Token[], directives: readonly DirectiveLine[]): string | undefined {
  const first = directives.at(0);
  if (!first || first.hash !== tokens[0]) return undefined;
  if (first.closer?.name !== 'endif' || first.closer.nextToken !== tokens.length) return undefined;
  const line = [first.name, ...first.tokens.map((token) => token.text)].join(' ');
  return /^(?:ifndef|if ! defined(?: \()?) ([\w$]+)(?: \))?$/.exec(line)?.[1];
}
