// The questions by which the grammar chooses between alternatives without trying them. Each takes a token's place.
import { functionDeclaratorOf } from './declarators.js';
import type { EncodedTokens } from './encoding.js';
import { terminals } from './generated/parser.js';
import { contextualKeywords } from './keywords.js';
import type { NameTable } from './names.js';
import type { Declarator } from './nodes.js';

/** A set of terminals, as a table by code unit. */
function terminalSet(list: string): Uint8Array {
  const members = list.trim().split(/\s+/);
  return Uint8Array.from(terminals, (terminal) => Number(members.includes(terminal)));
}

const attributeStarts = '__attribute__ <attribute> @[';
const qualifiers = 'const volatile restrict _Atomic _Alignas forall';
const storageClasses = 'extern static typedef inline register auto _Noreturn _Thread_local fortran';

const attributes = terminalSet(attributeStarts);
const storage = terminalSet(`${storageClasses} trait`);
const modifiers = terminalSet(`${attributeStarts} ${qualifiers} ${storageClasses} __extension__ mutex`);
const typeStarts = terminalSet(`
  ${attributeStarts} ${qualifiers} int char void unsigned long short signed double float _Bool _Complex __int128
  __builtin_va_list __auto_type __float80 __float128 _Float16 _Float32 _Float32x _Float64 _Float64x _Float128
  _Decimal32 _Decimal64 _Decimal128 zero_t one_t struct union enum exception generator coroutine thread monitor
  typeof basetypeof vtable`);
const pointers = terminalSet('* & &&');
const castModes = terminalSet('return virtual coerce');
const simpleOperands = terminalSet('<number> <string> <character>');
const suffixStarts = terminalSet('( [ . -> ++ -- ` { <number>');

export class Lookahead {
  private readonly tokens: EncodedTokens['tokens'];
  private readonly input: string;
  private readonly partners: Int32Array;

  constructor(
    encoded: EncodedTokens,
    private readonly names: NameTable,
    private readonly isCforall: boolean,
  ) {
    this.tokens = encoded.tokens;
    this.input = encoded.input;
    this.partners = encoded.partners;
  }

  /** The literal of the grammar that a token matches. */
  at(place: number): string {
    return place < this.input.length ? terminals[this.input.charCodeAt(place)] : '<end>';
  }

  /** The place after the bracket that closes the one at `place`, or else after the token. */
  after(place: number): number {
    return (this.partners[place] || place) + 1;
  }

  name(place: number): string {
    const { text } = this.tokens[place];
    return this.isCforall && text.startsWith('``') ? text.slice(2) : text;
  }

  isWord(place: number): boolean {
    return this.tokens[place].kind === 'identifier';
  }

  isOneOf(place: number, ...words: string[]): boolean {
    return this.at(place) === '<name>' && words.includes(this.tokens[place].text);
  }

  isBuiltin(place: number): boolean {
    return this.tokens[place].text.startsWith('__builtin_');
  }

  isTypeName(place: number): boolean {
    if (this.at(place) !== '<name>' || !this.names.isType(this.name(place))) return false;
    return !this.isCforall || !contextualKeywords.has(this.tokens[place].text);
  }

  isModifier(place: number): boolean {
    return this.has(modifiers, place) && !(this.at(place) === '_Atomic' && this.at(place + 1) === '(');
  }

  isSimpleOperand(place: number): boolean {
    return this.at(place) === '<name>' || this.has(simpleOperands, place);
  }

  startsSuffix(place: number): boolean {
    return this.has(suffixStarts, place);
  }

  startsAttribute(place: number): boolean {
    return this.has(attributes, place);
  }

  startsType(place: number): boolean {
    if (this.has(typeStarts, place)) return true;
    if (this.isTypeName(place)) return !this.startsQualifiedName(place);
    if (!this.isCforall) return false;
    return this.at(place) === '.' ? this.isTypeName(place + 1) : this.startsLeftToRightType(place);
  }

  /** `Colour.Red` is an expression, and `Outer.Inner` a type. */
  startsQualifiedName(start: number): boolean {
    if (!this.isCforall) return false;
    let place = start;
    while (this.isTypeName(place)) {
      const hasArguments = this.at(place + 1) === '(' && this.names.isGeneric(this.name(place));
      place = hasArguments ? this.after(place + 1) : place + 1;
      if (this.at(place++) !== '.') return false;
    }
    return place > start;
  }

  /** `* int`, `[3] int` and `[int, int]`, as against `*p` and `[a, b]`. */
  startsLeftToRightType(start: number): boolean {
    let place = start;
    for (;;) {
      if (this.has(pointers, place)) place++;
      else if (this.at(place) !== '[') break;
      else if (!this.partners[place]) return false;
      else if (this.at(place + 1) === ']' || this.startsDeclaration(place + 1)) return true;
      else place = this.after(place);
    }
    return place > start && this.startsType(place);
  }

  /** `[int]` and the `[]` of `[] f()`, as against `[3] int` and `[] int`. */
  startsTupleType(place: number): boolean {
    if (this.at(place + 1) === ']') return !this.startsType(place + 2);
    let inside = place + 1;
    while (this.isModifier(inside) && this.at(inside) !== 'forall')
      inside = Math.max(inside + 1, this.afterAttributes(inside));
    return this.startsDeclaration(inside);
  }

  /** The `( int )` of `struct { ... } ( int )`, as against a declarator in parentheses. */
  startsRecordArguments(place: number): boolean {
    return this.isCforall && this.at(place) === '(' && (this.names.isInForall() || this.startsType(place + 1));
  }

  startsListedDefinition(place: number): boolean {
    return this.isCforall && this.at(place + 1) === '(' && this.at(this.after(place + 1)) === '{';
  }

  startsParenthesizedType(place: number): boolean {
    return this.at(place) === '(' && this.startsType(place + 1);
  }

  /** A type in parentheses that does not begin a compound literal. */
  startsCast(place: number): boolean {
    if (this.at(place) !== '(') return false;
    if (this.isCforall && this.has(castModes, place + 1)) return true;
    if (!this.startsType(place + 1)) return false;
    const next = this.at(this.after(place));
    return next !== '{' && next !== '@';
  }

  startsDeclaration(start: number): boolean {
    let place = start;
    while (this.at(place) === '__extension__') place++;
    if (this.at(place) === 'mutex') return this.at(place + 1) !== '(';
    return this.has(storage, place) || this.startsType(place);
  }

  /** In a block, attributes may also begin a statement, and the name of a type may be a label. */
  startsBlockDeclaration(place: number): boolean {
    return this.startsDeclaration(this.afterAttributes(place)) && !this.startsLabel(place);
  }

  startsLabel(place: number): boolean {
    const terminal = this.at(place);
    return terminal === '<name>' ? this.at(place + 1) === ':' : terminal === 'case' || terminal === 'default';
  }

  /** Whether labels that end here have no statement. */
  endsLabels(place: number): boolean {
    return this.at(place) === '}' || this.at(place) === '_Static_assert' || this.startsBlockDeclaration(place);
  }

  /** Whether a parenthesis groups a declarator that may be abstract, rather than opening its parameters. */
  startsNestedDeclarator(place: number): boolean {
    if (this.at(place) !== '(') return false;
    const inside = this.afterAttributes(place + 1);
    return this.at(inside) !== ')' && this.at(inside) !== '...' && !this.startsParameter(inside);
  }

  startsOldStyleNames(place: number): boolean {
    return this.at(place) === '<name>' && !this.isTypeName(place);
  }

  startsFunctionBody(place: number, declarator: Declarator): boolean {
    const terminal = this.at(place);
    if (terminal === ';') return false;
    const header = functionDeclaratorOf(declarator);
    if (!header) return false;
    return (
      terminal === '{' || terminal === 'with' || (header.oldStyleNames.length > 0 && this.startsDeclaration(place))
    );
  }

  /** In Cforall, `[a, b]` in a list may be a tuple. */
  startsDesignation(start: number): boolean {
    const terminal = this.at(start);
    if (terminal === '<name>') return this.at(start + 1) === ':';
    if (terminal !== '[' || !this.isCforall) return terminal === '[' || terminal === '.';
    let place = start;
    while (this.at(place) === '[' || this.at(place) === '.')
      place = this.at(place) === '.' ? place + 2 : this.after(place);
    return this.at(place) === '=';
  }

  startsWait(place: number): boolean {
    return this.concurrencyKeyword(place).startsWith('wait');
  }

  /** After a clause, `or` and `and` could also begin the next statement, as names. */
  continuesWait(place: number): boolean {
    const keyword = this.concurrencyKeyword(place);
    return keyword.startsWith('wait') || keyword === 'else' || keyword === 'timeout';
  }

  /** The word that says what a concurrency statement is, behind any parentheses and guard. */
  concurrencyKeyword(start: number): string {
    let place = start;
    while (this.at(place) === '(') place++;
    if (this.at(place) === 'when') place = this.after(place + 1);
    return this.isOneOf(place, 'timeout') ? 'timeout' : this.at(place);
  }

  /** `(* const p)` is a declarator, and Cforall's `(* const int p)` a parameter. */
  private startsParameter(start: number): boolean {
    if (!this.has(pointers, start))
      return this.startsDeclaration(start) && !(this.at(start) === '[' && this.at(start + 1) === ']');
    let place = start;
    while (this.has(pointers, place) || this.isModifier(place))
      place = Math.max(place + 1, this.afterAttributes(place));
    return this.isCforall && !this.isTypeName(place) && this.at(place + 1) !== ']' && this.startsType(place);
  }

  private afterAttributes(start: number): number {
    let place = start;
    while (this.startsAttribute(place)) place = this.after(this.at(place) === '__attribute__' ? place + 1 : place);
    return place;
  }

  private has(set: Uint8Array, place: number): boolean {
    return place < this.input.length && set[this.input.charCodeAt(place)] === 1;
  }
}
