// The reference compiler runs gcc's preprocessor first and lexes its output again. So macros see C's tokens, and
// Cforall's longer ones, such as `?+=?`, `-~` and a name in backquotes, form afterwards from those that touch.
import { copyToken, makeToken } from './make-token.js';
import type { Token, TokenKind } from './token.js';

const unary = String.raw`(?:\+\+|--|[-+*~!])`;
const binary = String.raw`(?:(?:<<|>>|[-+*/%\\^&|<>=])=?|!=)`;
const name = String.raw`[a-zA-Z_$\x80-\xff][\w$\x80-\xff]*`;
const afterQuestionMark = String.raw`(?:${binary}\?|\+\+|--|\(\)|\[\?\])`;

/** In `*?+?` the star stands alone, so that a function `?+?` can return a pointer. */
const operatorName = new RegExp(
  String.raw`^(?:\?${afterQuestionMark}|\^?\?\{\}|[?\x60]\x60${name}|${unary}\?(?!${afterQuestionMark}))`,
);
const punctuator = /^(?:-?~[=!]=|[-+]~=?|~=|@[=[]?|\\=?|`)/;
const firstTokens = new Set(['?', '^', '`', '@', '\\', '~', '!', '+', '-', '*', '++', '--']);
const literalPrefix = /^(?:[LuU]|u8)_$/;
const tupleIndices = /^(?:\.\d+)+\.(?:\d+|[a-zA-Z_]\w*)?$/;
const longestRun = 6;

export function toCforallTokens(tokens: readonly Token[]): Token[] {
  const result: Token[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index];
    const { kind, text } = token;
    const previous = index > 0 ? tokens[index - 1] : token;
    if ((kind === 'punctuator' || kind === 'other') && firstTokens.has(text)) {
      const { fused, length } = fuseOperator(tokens, index);
      result.push(fused);
      index += length - 1;
    } else if (kind === 'number' && text[0] === '.' && tupleIndices.test(text)) {
      for (const part of splitTupleIndices(token)) result.push(part);
    } else if (kind === 'number' && startsExponent(tokens, index)) {
      const parts = tokens.slice(index, index + 3);
      result.push(fuse(parts, kind, parts.map((part) => part.text).join('')));
      index += 2;
    } else if (
      (kind === 'string' || kind === 'character') &&
      !token.hasSpaceBefore &&
      literalPrefix.test(previous.text)
    ) {
      result[result.length - 1] = fuse([previous, token], kind, previous.text.slice(0, -1) + text);
    } else {
      result.push(token);
    }
  }
  return result;
}

/** C ends the number `3_e_+11` before the sign. */
function startsExponent(tokens: readonly Token[], index: number): boolean {
  if (!/^(?:[\d._]+[eE]|0[xX].*[pP])_$/.test(tokens[index].text)) return false;
  const [sign, digits] = [tokens[index + 1], tokens[index + 2]];
  return /^[-+]$/.test(sign?.text) && digits?.kind === 'number' && !sign.hasSpaceBefore && !digits.hasSpaceBefore;
}

function fuseOperator(tokens: readonly Token[], start: number): { fused: Token; length: number } {
  const run = [tokens[start]];
  let joined = run[0].text;
  for (let index = start + 1; index < tokens.length && run.length < longestRun; index++) {
    const next = tokens[index];
    if (next.hasSpaceBefore || next.kind === 'pragma') break;
    run.push(next);
    joined += next.text;
    if (next.kind === 'identifier') break;
  }
  const identifier = operatorName.exec(joined)?.[0];
  const text = identifier ?? punctuator.exec(joined)?.[0] ?? '';
  let [length, covered] = [0, 0];
  while (covered < text.length) covered += run[length++].text.length;
  if (length === 0 || covered > text.length) return { fused: run[0], length: 1 };
  return { fused: fuse(run.slice(0, length), identifier ? 'identifier' : 'punctuator', text), length };
}

/** The result has the provenance of the first part, and spans all parts if they were spelled together. */
function fuse(parts: readonly Token[], kind: TokenKind, text: string): Token {
  const [first, last] = [parts[0], parts[parts.length - 1]];
  const { file, start, hasSpaceBefore, startsLine, expansion, role, parameter } = first;
  const isSpelledTogether =
    last.file === file && last.end > start && last.parameter === parameter && last.expansion === expansion;
  if (!isSpelledTogether) return copyToken(first, hasSpaceBefore, kind, text);
  const origin = first.origin && last.origin && fuse([first.origin, last.origin], kind, text);
  return makeToken(kind, text, file, start, last.end, hasSpaceBefore, startsLine, expansion, role, parameter, origin);
}

/** C reads `.0.1` and `.1.x` as one number. */
function splitTupleIndices(token: Token): Token[] {
  return [...token.text.matchAll(/\.\d*|\w+/g)].map(({ 0: text, index }) => {
    const kind = text === '.' ? 'punctuator' : text[0] === '.' ? 'number' : 'identifier';
    return sliceToken(token, kind, index, text);
  });
}

function sliceToken(token: Token, kind: TokenKind, offset: number, text: string): Token {
  const { file, expansion, role, parameter } = token;
  const isVerbatim = token.end - token.start === token.text.length;
  const [start, end] = isVerbatim
    ? [token.start + offset, token.start + offset + text.length]
    : [token.start, token.end];
  const origin = token.origin && sliceToken(token.origin, kind, offset, text);
  const [hasSpaceBefore, startsLine] = [offset === 0 && token.hasSpaceBefore, offset === 0 && token.startsLine];
  return makeToken(kind, text, file, start, end, hasSpaceBefore, startsLine, expansion, role, parameter, origin);
}
