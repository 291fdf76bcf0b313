// The parser's input: one code unit for each token, standing for the literal of the grammar that the token matches.
import type { Token } from '../preprocess/token.js';
import type { PreprocessedUnit } from '../preprocess/unit.js';
import { terminals } from './generated/parser.js';
import { keywordTables } from './keywords.js';

export interface EncodedTokens {
  /** The unit's tokens, without the pragmas that stand inside a construct. */
  readonly tokens: readonly Token[];
  readonly input: string;
  /** For an opening bracket, the place of its partner; 0 if it has none. */
  readonly partners: Int32Array;
}

const codes = new Map(terminals.map((terminal, code) => [terminal, code]));
const codeOf = (terminal: string): number => codes.get(terminal) ?? 0;

const nameCode = codeOf('<name>');
const [openParen, openBracket, openBrace] = ['(', '[', '{'].map(codeOf);
const [closeParen, closeBracket, closeBrace] = [')', ']', '}'].map(codeOf);
const kindCodes = new Map(
  ['number', 'character', 'string', 'pragma', 'end'].map((kind) => [kind, codeOf(`<${kind}>`)]),
);

/** The words after `[[` by which Cforall tells an attribute from a nested tuple. */
const standardAttributes =
  /^(deprecated|fallthrough|nodiscard|maybe_unused|noreturn|_Noreturn|unsequenced|unused|reproducible)$/;

/** gcc gives up some keywords under a strict or an old standard. */
function wordCodes({ dialect, configuration }: PreprocessedUnit): Map<string, number> {
  const words = new Map([...keywordTables[dialect]].map(([spelling, word]) => [spelling, codeOf(word)]));
  const standard = configuration.flags.findLast((flag) => flag.startsWith('-std=') || flag === '-ansi');
  if (dialect === 'cforall' || standard === undefined) return words;
  const isStrict = !standard.startsWith('-std=gnu');
  const isOld = /(ansi|89|90|199409)$/.test(standard);
  if (isStrict) for (const word of ['asm', 'typeof']) words.delete(word);
  if (isOld) words.delete('restrict');
  if (isOld && isStrict) words.delete('inline');
  return words;
}

/** Only a pragma between items is a node. Any other stays in the text, like a comment. */
function withoutInnerPragmas(tokens: readonly Token[]): readonly Token[] {
  if (!tokens.some((token) => token.kind === 'pragma')) return tokens;
  const kept: Token[] = [];
  for (const token of tokens) {
    const previous = kept.at(-1);
    if (token.kind === 'pragma') {
      if (previous && previous.kind !== 'pragma' && !/^[;{}]$/.test(previous.text)) continue;
    } else if (previous?.kind === 'pragma' && /^(else|[,;)])$/.test(token.text)) {
      while (kept.at(-1)?.kind === 'pragma') kept.pop();
    }
    kept.push(token);
  }
  return kept;
}

/** Braces win over other brackets, so that one missing `)` spoils no more than its block. */
function findPartners(units: Uint8Array): Int32Array {
  const partners = new Int32Array(units.length);
  const open: number[] = [];
  for (let place = 0; place < units.length; place++) {
    const unit = units[place];
    if (unit === openParen || unit === openBracket || unit === openBrace) {
      open.push(place);
    } else if (unit === closeParen || unit === closeBracket || unit === closeBrace) {
      if (unit === closeBrace) while (open.length > 0 && units[open[open.length - 1]] !== openBrace) open.pop();
      const opener = unit === closeParen ? openParen : unit === closeBracket ? openBracket : openBrace;
      if (open.length > 0 && units[open[open.length - 1]] === opener) partners[open.pop() as number] = place;
    }
  }
  return partners;
}

export function encode(unit: PreprocessedUnit): EncodedTokens {
  const tokens = withoutInnerPragmas(unit.tokens);
  const words = wordCodes(unit);
  const units = Buffer.alloc(tokens.length);
  const doubleBrackets: number[] = [];
  for (let place = 0; place < tokens.length; place++) {
    const { kind, text } = tokens[place];
    if (kind === 'identifier') units[place] = words.get(text) ?? nameCode;
    else if (kind === 'punctuator') units[place] = codeOf(text === '@[' ? '[' : text);
    else units[place] = kindCodes.get(kind) ?? 0;
    if (units[place] === openBracket && (text === '@[' || tokens[place + 1].text === '[')) doubleBrackets.push(place);
  }
  const partners = findPartners(units);
  for (const place of doubleBrackets) {
    const isStandard = standardAttributes.test(tokens[place + 2]?.text) || tokens[place + 3]?.text === ':';
    if (tokens[place].text === '@[') units[place] = codeOf('@[');
    else if (unit.dialect === 'c' || isStandard) units[place] = codeOf('<attribute>');
  }
  return { tokens, input: units.toString('latin1'), partners };
}
