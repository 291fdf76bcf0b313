// Code patterns, such as `strcmp($a, $b) == 0`, for matching and for building.
//
// A pattern is never parsed, so it needs no knowledge of typedefs. Its tokens are compared with a node's, and each hole
// must take exactly one whole node below it. That is enough to respect precedence: in `-x + y`, `x + y` is no node.
import { append } from '../analysis/collections.js';
import { lexFile } from '../preprocess/lexer.js';
import type { Token } from '../preprocess/token.js';
import { SourceFile, toByteText } from '../source/file.js';
import type { Node } from '../syntax/nodes.js';
import { isExpression, walk } from '../syntax/traverse.js';
import { decay } from '../types/intern.js';
import { spellType } from '../types/spelling.js';
import { joinCode, type Code } from './code.js';
import { sourceOf } from './spelling.js';

/** A type as C spells it, such as `'const char *'`, or any test of the node. */
export type HoleConstraint = string | ((node: Node) => boolean);

/** By name, without dollar signs. `$name` holds one node, and `$$name` a list. */
export type Holes = Readonly<Record<string, Node | readonly Node[]>>;

function satisfies(node: Node, constraint: HoleConstraint | undefined): boolean {
  if (typeof constraint !== 'string') return constraint?.(node) ?? true;
  if (!isExpression(node) || !node.type) return false;
  const squeezed = (text: string): string => text.replace(/\s+/g, '');
  const spellings = [node.type, node.type.bare, decay(node.type).bare].map((type) => squeezed(spellType(type)));
  return spellings.includes(squeezed(constraint));
}

const holeName = (text: string): string | undefined => /^\$\$?(\w+)$/.exec(text)?.[1];

/** One attempt to match a node, by backtracking over where each hole ends. */
class Matcher {
  private readonly tokens: readonly Token[];
  private byStart: Map<number, Node[]> | undefined;

  constructor(
    private readonly words: readonly string[],
    private readonly constraints: Readonly<Record<string, HoleConstraint>>,
    private readonly root: Node,
  ) {
    this.tokens = sourceOf(root).tokens;
  }

  from(word: number, at: number, holes: Holes): Holes | undefined {
    if (word === this.words.length) return at === this.root.last.index + 1 ? holes : undefined;
    const text = this.words[word];
    const name = holeName(text);
    if (name === undefined) {
      const end = this.endOfWord(text, at);
      // An empty list takes the comma before it along.
      if (end === undefined && text === ',' && this.words[word + 1]?.startsWith('$$'))
        return this.from(word + 2, at, { ...holes, [this.words[word + 1].slice(2)]: [] });
      return end === undefined ? undefined : this.from(word + 1, end, holes);
    }
    if (text.startsWith('$$')) return this.list(name, word, at, holes);
    for (const node of this.nodesAt(at, name)) {
      if (Object.hasOwn(holes, name) && this.spelling(holes[name]) !== this.spelling(node)) continue;
      const found = this.from(word + 1, node.last.index + 1, { [name]: node, ...holes });
      if (found) return found;
    }
    return undefined;
  }

  private list(name: string, word: number, start: number, holes: Holes): Holes | undefined {
    const items: Node[] = [];
    for (let at = start; ;) {
      const found = this.from(word + 1, at, { ...holes, [name]: [...items] });
      const next = items.length > 0 && this.tokens[at].text === ',' ? at + 1 : at;
      const item = this.nodesAt(next, name).find(
        (node) => node !== this.root && (items.length === 0 || node.parent === items[0].parent),
      );
      if (found || !item) return found;
      items.push(item);
      at = item.last.index + 1;
    }
  }

  /** A word matches a token, or the whole expansion of a macro without parameters, such as `NULL`. */
  private endOfWord(text: string, at: number): number | undefined {
    if (at > this.root.last.index) return undefined;
    if (this.tokens[at].text === text) return at + 1;
    const useAt = (index: number): Token | undefined => {
      let token: Token | undefined = this.tokens[index];
      while (token?.expansion && token.expansion.macro.name !== text) token = token.origin ?? token.expansion.name;
      return token?.expansion?.macro.parameters ? undefined : token?.expansion?.name;
    };
    const use = useAt(at);
    if (!use || useAt(at - 1) === use) return undefined;
    let end = at + 1;
    while (useAt(end) === use) end++;
    return end;
  }

  /** Outermost first. */
  private nodesAt(at: number, name: string): Node[] {
    if (!this.byStart) {
      const byStart = (this.byStart = new Map());
      walk(this.root, (node) => append(byStart, node.first.index, node));
    }
    return (this.byStart.get(at) ?? []).filter((node) => satisfies(node, this.constraints[name]));
  }

  private spelling(hole: Holes[string]): string {
    const tokens = [hole].flat().flatMap(({ first, last }) => this.tokens.slice(first.index, last.index + 1));
    return tokens.map(({ text }) => text).join(' ');
  }
}

export class Pattern {
  private readonly text: string;
  private readonly tokens: readonly Token[];
  private readonly words: readonly string[];

  constructor(
    text: string,
    private readonly constraints: Readonly<Record<string, HoleConstraint>> = {},
  ) {
    this.text = toByteText(text);
    this.tokens = lexFile(new SourceFile('<pattern>', '<pattern>', this.text, true), 'c').filter(
      ({ kind }) => kind !== 'end',
    );
    this.words = this.tokens.map((token) => token.text);
    const unknown = Object.keys(constraints).find((name) => !this.words.some((word) => holeName(word) === name));
    if (unknown) throw new Error(`the pattern '${text}' has no hole '$${unknown}'`);
  }

  /** What the holes hold, if the node has this shape after its macros are expanded. */
  match(node: Node): Holes | undefined {
    const fits = (word: string | undefined, { text, expansion }: Token): boolean =>
      word === text || expansion !== undefined || word?.startsWith('$') === true;
    if (!fits(this.words[0], node.first) || !fits(this.words.at(-1), node.last) || !node.parent) return undefined;
    return new Matcher(this.words, this.constraints, node).from(0, node.first.index, {});
  }

  /** The pattern's text with its holes filled. Throws if one is missing or does not meet its constraint. */
  build(holes: Readonly<Record<string, Code>>): Code {
    const pieces: Code[] = [];
    let cursor = 0;
    for (const { text, start, end } of this.tokens) {
      const name = holeName(text);
      if (name === undefined) continue;
      if (!Object.hasOwn(holes, name)) throw new Error(`nothing fills '${text}' in '${this.text}'`);
      const value = holes[name];
      const items: readonly Code[] = text.startsWith('$$') && Array.isArray(value) ? value : [value];
      if (items.some((item) => typeof item === 'object' && 'first' in item && !satisfies(item, this.constraints[name])))
        throw new Error(`what fills '${text}' in '${this.text}' does not meet its constraint`);
      const before = this.text.slice(cursor, start);
      const areStatements = items.some(
        (item) =>
          typeof item === 'object' &&
          'last' in item &&
          /^[;}]$/.test(item.last.text) &&
          !isExpression(item) &&
          item.kind !== 'InitializerList',
      );
      const separator = areStatements ? (/\n\t*$/.exec(before)?.[0] ?? ' ') : ', ';
      pieces.push(items.length === 0 ? before.replace(/,\s*$/, '') : before, joinCode(items, separator));
      cursor = end;
    }
    return [pieces, this.text.slice(cursor)];
  }
}

/** `$name` stands for one node, the same code wherever it repeats, and `$$name` for any number of list items. */
export function pattern(text: string, constraints?: Readonly<Record<string, HoleConstraint>>): Pattern {
  return new Pattern(text, constraints);
}
