// Builds the replacement of one macro use: its body with arguments put in, and `#`, `##` and `__VA_OPT__` carried out.
import { SourceFile } from '../source/file.js';
import { isOptionalPart, optionalPartEnd, type Complain } from './macro.js';
import { copyToken, makeToken, quote, spell } from './make-token.js';
import { digraphs, scan } from './scanner.js';
import type { Expansion, Token, TokenKind, TokenRole } from './token.js';

export interface SubstitutionHost {
  readonly complain: Complain;
  expandArgument(tokens: readonly Token[]): readonly Token[];
  /** Counts work against the limits. */
  spend(tokens: number): void;
}

/** Text that `#` and `##` build can double at each step, so it counts against the limits too. */
const charactersPerToken = 1;

export class Substitution {
  private readonly expandedArguments: (readonly Token[] | undefined)[] = [];

  constructor(
    private readonly host: SubstitutionHost,
    private readonly expansion: Expansion,
    /** Whether the variable arguments were left out, which makes `, ## __VA_ARGS__` drop its comma. */
    private readonly omitsVariadic: boolean,
  ) {}

  run(): Token[] {
    return this.substitute(0, this.expansion.macro.body.length);
  }

  private substitute(from: number, to: number): Token[] {
    const { macro, name } = this.expansion;
    const { body } = macro;
    const result: Token[] = [];
    let pasteOperator: Token | undefined;
    // Where the operand to the left of a `##` starts. An empty operand pastes to nothing.
    let leftStart = 0;
    // An empty operand leaves the space before it to the next one.
    let owesSpace = false;
    for (let index = from; index < to; index++) {
      const token = body[index];
      if (token.text === '##') {
        pasteOperator = token;
        continue;
      }
      const start = result.length;
      const followsComma = pasteOperator !== undefined && body[index - 2].text === ',';
      if (!pasteOperator) leftStart = start;
      const isSpaced = index === 0 ? name.hasSpaceBefore : token.hasSpaceBefore && (!pasteOperator || followsComma);
      owesSpace ||= isSpaced;
      index = this.appendOperand(result, index, owesSpace, pasteOperator !== undefined);
      owesSpace &&= result.length === start;
      if (followsComma && macro.isVariadic && token.text === macro.parameters?.at(-1)) {
        if (this.omitsVariadic) result.pop();
      } else if (pasteOperator && leftStart < start && start < result.length) {
        this.paste(result, start, pasteOperator);
      }
      pasteOperator = undefined;
    }
    return result;
  }

  /** Returns the index of the operand's last token. */
  private appendOperand(result: Token[], index: number, hasSpaceBefore: boolean, followsPaste: boolean): number {
    const { macro } = this.expansion;
    const { body, parameters } = macro;
    const token = body[index];
    if (parameters && token.text === '#') return this.appendString(result, index, hasSpaceBefore);
    if (isOptionalPart(macro, index)) {
      const tokens = this.optionalPart(index);
      tokens.forEach((each, offset) => result.push(offset === 0 ? copyToken(each, hasSpaceBefore) : each));
      return optionalPartEnd(macro, index);
    }
    const position = parameters && token.kind === 'identifier' ? parameters.indexOf(token.text) : -1;
    if (position < 0) {
      this.host.spend(1);
      result.push(this.derive(token, token.kind, token.text, hasSpaceBefore, 'body'));
      return index;
    }
    const isPasted = followsPaste || (index + 1 < body.length && body[index + 1].text === '##');
    const argument = isPasted ? this.expansion.arguments[position] : this.expandedArgument(position);
    this.host.spend(argument.length + 1);
    for (let offset = 0; offset < argument.length; offset++) {
      const origin = argument[offset];
      const { kind, text, file, start, end } = origin;
      const isSpaced = offset === 0 ? hasSpaceBefore : origin.hasSpaceBefore;
      result.push(makeToken(kind, text, file, start, end, isSpaced, false, this.expansion, 'argument', token, origin));
    }
    return index;
  }

  private appendString(result: Token[], index: number, hasSpaceBefore: boolean): number {
    const { macro, arguments: written } = this.expansion;
    const isOptional = isOptionalPart(macro, index + 1);
    const last = isOptional ? optionalPartEnd(macro, index + 1) : index + 1;
    const operand = isOptional
      ? this.optionalPart(index + 1)
      : written[macro.parameters!.indexOf(macro.body[last].text)];
    const text = `"${spell(operand, spellInString)}"`;
    this.host.spend(text.length / charactersPerToken);
    result.push(this.derive(macro.body[index], 'string', text, hasSpaceBefore, 'stringized', macro.body[last].end));
    return last;
  }

  private optionalPart(index: number): Token[] {
    const { macro, arguments: written } = this.expansion;
    if (this.expandedArgument(written.length - 1).length === 0) return [];
    return this.substitute(index + 2, optionalPartEnd(macro, index));
  }

  private expandedArgument(position: number): readonly Token[] {
    return (this.expandedArguments[position] ??= this.host.expandArgument(this.expansion.arguments[position]));
  }

  /** Joins the tokens on either side of `seam`. */
  private paste(result: Token[], seam: number, operator: Token): void {
    const [left, right] = [result[seam - 1], result[seam]];
    const text = left.text + right.text;
    this.host.spend(text.length / charactersPerToken);
    const isName = left.kind === 'identifier' && right.kind === 'identifier';
    const pasted = isName ? ({ kind: 'identifier', text } as const) : onlyTokenOf(text);
    if (pasted) {
      result.splice(seam - 1, 2, this.derive(operator, pasted.kind, pasted.text, left.hasSpaceBefore, 'pasted'));
    } else {
      this.host.complain(left, 'invalid-paste', `pasting '${left.text}' and '${right.text}' does not give one token`);
    }
  }

  private derive(
    place: Token,
    kind: TokenKind,
    text: string,
    hasSpaceBefore: boolean,
    role: TokenRole,
    end: number = place.end,
  ): Token {
    return makeToken(kind, text, place.file, place.start, end, hasSpaceBefore, false, this.expansion, role);
  }
}

function onlyTokenOf(text: string): Token | undefined {
  const { tokens, comments } = scan(new SourceFile('<paste>', '<paste>', text, true));
  return tokens.length === 1 && comments.length === 0 ? tokens[0] : undefined;
}

function spellInString(token: Token): string {
  if (token.kind === 'string' || token.kind === 'character') return quote(token.text).slice(1, -1);
  const written = token.kind === 'punctuator' ? token.file.text.slice(token.start, token.end) : token.text;
  return digraphs.get(written) === token.text ? written : token.text;
}
