// Splits a file into C's preprocessing tokens. Line splices are cut out first, so the scanner proper never meets one,
// and offsets are mapped back to the file as tokens are made. Scanning never fails: what is not a token is an `other`.
import type { SourceFile, Span } from '../source/file.js';
import { makeToken } from './make-token.js';
import type { Token, TokenKind } from './token.js';

export interface ScannedText {
  readonly tokens: Token[];
  readonly comments: Span[];
  readonly unterminatedComment: Span | undefined;
}

const enum Char {
  LineFeed = 10,
  Return = 13,
  Quote = 34,
  Apostrophe = 39,
  Star = 42,
  Dot = 46,
  Slash = 47,
  Less = 60,
  Backslash = 92,
}

const enum Class {
  Other,
  Blank,
  Newline,
  Single,
  Operator,
  Letter,
  Digit,
}

const classes = Uint8Array.from({ length: 256 }, (_, code) => {
  const char = String.fromCharCode(code);
  if (/[\w$\x80-\xff]/.test(char)) return /\d/.test(char) ? Class.Digit : Class.Letter;
  if (' \t\f\v\0'.includes(char)) return Class.Blank;
  if ('\r\n'.includes(char)) return Class.Newline;
  if ('()[]{};,?~'.includes(char)) return Class.Single;
  return '.+-*/%&|^!=<>:#'.includes(char) ? Class.Operator : Class.Other;
});

const byteOrderMark = '\xef\xbb\xbf';
const splice = /\\[ \t\f\v]*(?:\r\n?|\n)/g;
const restOfLine = /[^\r\n]*/y;
const operator = /\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||##|%:%:|<[:%]|[:%]>|%:|[-+*/%&|^!=<>]=|./y;
const numberPart = /[eEpP][-+]|[\w$.\x80-\xff]/y;
const universalCharacter = /\\(?:u[\da-fA-F]{4}|U[\da-fA-F]{8})/y;
const angledName = /<[^>\r\n]*>/y;
const literalPrefix = /^(?:[LuU]|u8)$/;

export const digraphs: ReadonlyMap<string, string> = new Map(
  Object.entries({ '<:': '[', ':>': ']', '<%': '{', '%>': '}', '%:': '#', '%:%:': '##' }),
);

export function scan(file: SourceFile): ScannedText {
  const { text, toFileOffset } = removeSplices(file.text);
  const tokens: Token[] = [];
  const comments: Span[] = [];
  const spellings = new Map(digraphs);
  let unterminatedComment: Span | undefined;
  let hasSpaceBefore = false;
  let startsLine = true;
  let position = text.startsWith(byteOrderMark) ? byteOrderMark.length : 0;
  while (position < text.length) {
    const start = position;
    const code = text.charCodeAt(position);
    const charClass: Class = classes[code];
    if (charClass === Class.Blank || charClass === Class.Newline) {
      hasSpaceBefore = true;
      startsLine ||= charClass === Class.Newline;
      position++;
      continue;
    }
    const second = position + 1 < text.length ? text.charCodeAt(position + 1) : 0;
    if (code === Char.Slash && (second === Char.Star || second === Char.Slash)) {
      const close = second === Char.Star ? text.indexOf('*/', start + 2) : 0;
      if (second === Char.Slash) position = matchEnd(restOfLine, text, start);
      else position = close < 0 ? text.length : close + 2;
      comments.push({ file, start: toFileOffset(start), end: toFileOffset(position - 1) + 1 });
      if (close < 0) unterminatedComment = comments.at(-1);
      hasSpaceBefore = true;
      continue;
    }

    let kind: TokenKind = 'punctuator';
    let opensLiteral = code === Char.Quote || code === Char.Apostrophe;
    if (charClass === Class.Single) {
      position++;
    } else if (charClass === Class.Letter || (code === Char.Backslash && identifierEnd(text, start) > start)) {
      kind = 'identifier';
      position = identifierEnd(text, start);
      opensLiteral =
        (text[position] === '"' || text[position] === "'") && literalPrefix.test(text.slice(start, position));
    } else if (charClass === Class.Digit || (code === Char.Dot && classes[second] === Class.Digit)) {
      kind = 'number';
      for (let end = start + 1; end > position; end = matchEnd(numberPart, text, position)) position = end;
    } else if (
      code === Char.Less &&
      !startsLine &&
      expectsHeader(tokens) &&
      matchEnd(angledName, text, start) > start
    ) {
      kind = 'string';
      position = matchEnd(angledName, text, start);
    } else if (charClass === Class.Operator) {
      position = matchEnd(operator, text, start);
    } else if (!opensLiteral) {
      kind = 'other';
      position++;
    }
    if (opensLiteral) {
      const end = literalEnd(text, position);
      kind = end < 0 ? 'other' : text[position] === '"' ? 'string' : 'character';
      position = end < 0 ? matchEnd(restOfLine, text, position) : end;
    }

    // One string for each spelling saves memory, and later look-ups find its hash already computed.
    const slice = text.slice(start, position);
    let spelling = slice.length === 1 ? slice : spellings.get(slice);
    if (spelling === undefined) spellings.set(slice, (spelling = slice));
    const [first, last] = [toFileOffset(start), toFileOffset(position - 1)];
    tokens.push(makeToken(kind, spelling, file, first, last + 1, hasSpaceBefore, startsLine));
    hasSpaceBefore = startsLine = false;
  }
  return { tokens, comments, unterminatedComment };
}

/** `toFileOffset` must be asked for offsets in ascending order. */
function removeSplices(original: string): { text: string; toFileOffset: (offset: number) => number } {
  const cuts: number[] = [];
  const removedBefore = [0];
  const text = original.replace(splice, (match: string, offset: number) => {
    const removed = removedBefore[cuts.length];
    cuts.push(offset - removed);
    removedBefore.push(removed + match.length);
    return '';
  });
  let passed = 0;
  const toFileOffset = (offset: number): number => {
    while (passed < cuts.length && cuts[passed] <= offset) passed++;
    return offset + removedBefore[passed];
  };
  return { text, toFileOffset };
}

/** Where a sticky pattern's match ends, or `start` if there is none. */
function matchEnd(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : start;
}

function identifierEnd(text: string, start: number): number {
  let position = start;
  while (position < text.length) {
    const code = text.charCodeAt(position);
    let next = classes[code] >= Class.Letter ? position + 1 : position;
    if (code === Char.Backslash) next = matchEnd(universalCharacter, text, position);
    if (next === position) break;
    position = next;
  }
  return position;
}

/** The offset after the closing quote, or -1 if the line ends first. */
function literalEnd(text: string, open: number): number {
  const delimiter = text.charCodeAt(open);
  let isEscaped = false;
  for (let position = open + 1; position < text.length; position++) {
    const code = text.charCodeAt(position);
    if (code === Char.LineFeed || code === Char.Return) break;
    if (code === delimiter && !isEscaped) return position + 1;
    isEscaped = !isEscaped && code === Char.Backslash;
  }
  return -1;
}

function expectsHeader(tokens: readonly Token[]): boolean {
  const hash = tokens.at(-2);
  return hash?.text === '#' && hash.startsLine && /^(?:include(?:_next)?|import)$/.test(tokens[tokens.length - 1].text);
}
