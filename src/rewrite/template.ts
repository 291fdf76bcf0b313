// Reads the operators of a template, without parsing it, to learn where parentheses are needed: how tightly the whole
// binds, and how tightly each hole must bind where it stands.
import type { Span } from '../source/file.js';
import type { BinaryOperator } from '../syntax/nodes.js';
import { binaryPrecedence, Precedence } from '../syntax/precedence.js';

/** Source text to copy. */
export interface Hole {
  readonly span: Span;
  /** Whether it is the very text that the template replaces. */
  readonly isSelf: boolean;
  /** How tightly the unedited text binds; none if it is not an expression. */
  readonly precedence: number | undefined;
  /** Whether the codemod gave bytes and not a node. */
  readonly isRaw?: boolean;
}

export type Piece = string | Hole;

export interface TemplateShape {
  /** The level of the loosest operator outside all brackets. */
  readonly precedence: number;
  /** By the index of a piece, the level that the hole there needs. */
  readonly demands: readonly number[];
}

const tokenPattern =
  /\/\*.*?\*\/|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\d[\w.]*|(?:``)?[\w$]+|->|\+\+|--|&&|\|\||(?:<<|>>|[-+*/%&|^<>=!@])=?|\S/gs;
const statementWords = new Set(['if', 'else', 'while', 'do', 'for', 'switch', 'choose', 'return', 'case', 'typeof']);
const postfixMarks = new Set(['(', '[', '.', '->', '++', '--', '`']);

/** A word of the template, or the index of a hole. */
type Item = string | number;

function infixPrecedence(item: Item | undefined): number | undefined {
  if (typeof item !== 'string') return undefined;
  if (Object.hasOwn(binaryPrecedence, item)) return binaryPrecedence[item as BinaryOperator];
  if (item === ',') return Precedence.comma;
  if (item === '?' || item === ':') return Precedence.conditional;
  return /^\W*=$/.test(item) ? Precedence.assignment : undefined;
}

function demandOfFollower(item: Item | undefined): number {
  if (typeof item === 'string' && postfixMarks.has(item)) return Precedence.postfix;
  const level = infixPrecedence(item);
  if (level === Precedence.assignment) return Precedence.unary;
  if (item === '?') return Precedence.logicalOr;
  return item === ',' || item === ':' ? Precedence.assignment : (level ?? 0);
}

function startsOperand(item: Item | undefined): boolean {
  return typeof item === 'number' || (item !== undefined && /^(?:[\w$"'(~]|``|!$)/.test(item));
}

export function shapeOf(pieces: readonly Piece[]): TemplateShape {
  const items = pieces.flatMap((piece, index): Item[] =>
    typeof piece === 'string' ? (piece.match(tokenPattern) ?? []).filter((word) => !word.startsWith('/*')) : [index],
  );
  const demands: number[] = [];
  /** For each open bracket, whether it could turn out to be a cast. */
  const open: boolean[] = [];
  let precedence: number = Precedence.primary;
  let demand = 0;
  let isAfterOperand = false;
  const meet = (level: number, next: number, isOperand = false): void => {
    if (open.length === 0) precedence = Math.min(precedence, level);
    [demand, isAfterOperand] = [next, isOperand];
  };
  items.forEach((item, at) => {
    const infix = isAfterOperand ? infixPrecedence(item) : undefined;
    if (typeof item === 'number') {
      demands[item] = Math.max(demand, demandOfFollower(items[at + 1]));
      meet(Precedence.primary, 0, true);
    } else if (infix !== undefined) {
      meet(infix, infix === Precedence.assignment || infix === Precedence.conditional ? infix : infix + 1);
    } else if ('([{'.includes(item)) {
      const isGroup = item === '(' && !isAfterOperand;
      meet(isGroup ? Precedence.primary : Precedence.postfix, isGroup ? 0 : Precedence.assignment);
      open.push(isGroup && !statementWords.has(String(items[at - 1])));
    } else if (')]}'.includes(item)) {
      if (open.pop() && startsOperand(items[at + 1])) meet(Precedence.cast, Precedence.cast);
      else meet(Precedence.primary, 0, true);
    } else if (item === ';' || statementWords.has(item)) meet(Precedence.primary, 0);
    else if (item === 'sizeof') meet(Precedence.unary, Precedence.unary);
    else if (/^[\w$"']|^``/.test(item)) meet(Precedence.primary, 0, true);
    else if (isAfterOperand) meet(Precedence.postfix, 0, true);
    else meet(Precedence.unary, Precedence.cast);
  });
  return { precedence, demands };
}

/** Turns `f(a)` and `if (a)` into `f( a )` and `if ( a )`. Casts and grouping parentheses stay tight. */
export function padParentheses(pieces: readonly Piece[]): Piece[] {
  const open: boolean[] = [];
  return pieces.map((piece, index) => {
    if (typeof piece !== 'string') return piece;
    return piece.replace(tokenPattern, (word, at: number) => {
      if (word === ')') return open.pop() ? ' )' : word;
      if (word !== '(') return word;
      const followsName =
        at === 0 ? index > 0 : /(?:[\w}]|\b(?:if|for|while|switch|choose|with) )$/.test(piece.slice(0, at));
      open.push(followsName && !/[\s)]/.test(piece[at + 1] ?? ''));
      return open.at(-1) ? '( ' : word;
    });
  });
}
