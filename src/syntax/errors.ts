// Syntax errors: their wording, the place at which parsing resumes, and the limit on nesting.
import { diagnosticAt, type Token } from '../preprocess/token.js';
import { DiagnosticError, type Diagnostic } from '../source/diagnostic.js';
import { toDisplayText } from '../source/file.js';
import { declaredName } from './declarators.js';
import { terminals } from './generated/parser.js';
import { cforallKeywords } from './keywords.js';
import type { Lookahead } from './lookahead.js';
import type { Declarator, LoopControl, LoopRange } from './nodes.js';

/** Four times what C requires of blocks, and little enough for the passes that recurse over the tree. */
export const nestingLimit = 512;
const errorLimit = 20;
/** Valid code is read once. Nested brackets that fail could be tried again at each level, for ever. */
const attemptLimit = 100;

/** What peggy records about a terminal or a named rule that failed. */
interface Expectation {
  readonly type: string;
  readonly text?: string;
  readonly description?: string;
}

/** Of all that could have come next, a message names the first of these. */
const likeliest = ['an expression', "';'", "')'", "']'", 'a type', "'}'", "':'", 'a name', "'('", "'{'", "'='"];

const retiredKeywords: Readonly<Record<string, string>> = { otype: 'T', dtype: 'T &', ttype: 'T ...' };

function describe(token: Token): string {
  if (token.kind === 'end') return 'the end of the file';
  const text = toDisplayText(token.text).replace(
    /\p{Cc}/gu,
    (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
  return `'${text.length > 40 ? `${text.slice(0, 37)}...` : text}'`;
}

export class SyntaxErrors {
  readonly diagnostics: Diagnostic[] = [];
  /** The place at which the last recovery goes on. */
  resumeAt = 0;
  private lastFailure = -1;
  private depth = 0;
  private deepest = 0;
  private readonly attempts: Uint8Array;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly look: Lookahead,
  ) {
    this.attempts = new Uint8Array(tokens.length);
  }

  enter(place: number): true {
    this.deepest = place;
    if (++this.depth > nestingLimit) throw new DiagnosticError(this.tooDeep());
    if (++this.attempts[place] > attemptLimit) {
      const token = this.tokens[place];
      const message = `cannot read the nested brackets around ${describe(token)}`;
      throw new DiagnosticError(diagnosticAt({ first: token, last: token }, 'error', 'syntax-error', message));
    }
    return true;
  }

  leave(): true {
    this.depth--;
    return true;
  }

  tooDeep(): Diagnostic {
    const token = this.tokens[this.deepest];
    const message = `this code is nested too deeply: the limit is ${nestingLimit} levels`;
    return diagnosticAt({ first: token, last: token }, 'error', 'nesting-too-deep', message);
  }

  forbidName(declarator: Declarator | undefined): void {
    const name = declaredName(declarator);
    if (name) this.report(name.first, `unexpected name '${name.name}' in a type`);
  }

  /** Cforall takes a type's name as a member only after the `.` of an expression. */
  forbidTypeAsMember(place: number): void {
    const token = this.tokens[place];
    if (this.look.isTypeName(place) && !token.file.isSystem)
      this.report(token, `${describe(token)} names a type here, so Cforall does not take it as a member: rename one`);
  }

  checkLoopIndex(clause: LoopRange | LoopControl): LoopRange | LoopControl {
    if (clause.kind === 'LoopRange' && clause.index && clause.index.kind !== 'Identifier') {
      this.report(clause.index.first, 'the index of a range must be a name or a declaration');
    }
    return clause;
  }

  /** The item at `start` could not be read beyond `furthest`. */
  recover(start: number, furthest: number, expectations: readonly Expectation[]): void {
    const place = Math.min(Math.max(start, furthest), this.tokens.length - 1);
    const expected = expectations.map(
      ({ text, description }) => description ?? (text ? `'${terminals[text.charCodeAt(0)]}'` : ''),
    );
    const wanted =
      place === start ? undefined : (likeliest.find((each) => expected.includes(each)) ?? expected.find(Boolean));
    // An item that runs into the end of the file fails again in each item around it.
    if (place > this.lastFailure) this.explain(place, wanted, expected);
    this.lastFailure = place;
    const isNextLine = wanted === "';'" && this.tokens[place].startsLine;
    this.resumeAt =
      this.diagnostics.length < errorLimit ? this.endOfItem(start, place, isNextLine) : this.tokens.length - 1;
    if (this.diagnostics.length >= errorLimit) this.lastFailure = this.tokens.length;
  }

  private explain(place: number, wanted: string | undefined, expected: readonly string[]): void {
    const { look, tokens } = this;
    const token = tokens[place];
    const isReserved = (at: number): boolean => look.at(at) !== '<name>' && cforallKeywords.has(tokens[at]?.text);
    const reserved = [place, place - 1].find(isReserved);
    if (Object.hasOwn(retiredKeywords, token.text) && reserved === place && look.at(place + 1) === '<name>') {
      this.report(token, `'${token.text} T' is no longer Cforall: write '${retiredKeywords[token.text]}'`);
    } else if (reserved !== undefined && (reserved === place || look.at(place) !== '<name>')) {
      const { text } = tokens[reserved];
      this.report(tokens[reserved], `'${text}' is a keyword in Cforall: to use it as a name, write \`\`${text}`);
    } else if (token.kind === 'other') {
      this.report(
        token,
        /^\w*['"]/.test(token.text) ? 'missing closing quote' : `stray ${describe(token)} in the program`,
      );
    } else if (this.isUnknownType(place - 1)) {
      this.report(tokens[place - 1], `unknown type name ${describe(tokens[place - 1])}`);
    } else if (expected.includes('a type') && this.isUnknownType(place)) {
      this.report(token, `unknown type name ${describe(token)}`);
    } else if (wanted === 'an expression' && look.isTypeName(place)) {
      this.report(token, `expected an expression, but ${describe(token)} names a type here`);
    } else if (wanted === undefined) {
      this.report(token, `unexpected ${describe(token)}`);
    } else {
      // What is missing at the end of a line is shown there, and not on the next line.
      const isAtLineEnd = token.kind === 'end' || (token.startsLine && wanted === "';'");
      const missing = token.kind === 'end' && expected.includes("'}'") ? "'}'" : wanted;
      this.report(isAtLineEnd ? tokens[place - 1] : token, `expected ${missing} before ${describe(token)}`);
    }
  }

  /** A name at the start of a declaration, with a declarator after it. */
  private isUnknownType(place: number): boolean {
    const { look } = this;
    if (place < 0 || look.at(place) !== '<name>' || look.isTypeName(place) || this.tokens[place + 1].startsLine)
      return false;
    const isAtStart = place === 0 || /^[;{}(,]$/.test(look.at(place - 1)) || look.isModifier(place - 1);
    return isAtStart && /^(<name>|\*|&)$/.test(look.at(place + 1));
  }

  /** The first `;` or closed brace after the failure that is outside brackets. It is always beyond `start`. */
  private endOfItem(start: number, failure: number, mayResumeAtFailure: boolean): number {
    const { look } = this;
    for (let place = start; ; place = look.after(place)) {
      const terminal = look.at(place);
      if (terminal === '<end>') return place;
      if (place > start && place >= failure && (terminal === '}' || (place === failure && mayResumeAtFailure)))
        return place;
      const next = look.after(place);
      if (next <= failure) continue;
      if (terminal === ';' || terminal === '}') return next;
      if (terminal === '{' && next === place + 1) return this.tokens.length - 1;
      if (terminal === '{' && look.at(next) !== 'else' && this.tokens[next].startsLine) return next;
    }
  }

  private report(token: Token, message: string): void {
    this.diagnostics.push(diagnosticAt({ first: token, last: token }, 'error', 'syntax-error', message));
  }
}
