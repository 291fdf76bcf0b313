// Finds the candidates: plain enumerations, and runs of `#define`s that are numbered 0, 1, 2 and so on.
import {
  directivesOf,
  type Context,
  type Directive,
  type Entity,
  type Enumeration,
  type EnumSpecifier,
  type SourceFile,
  type Token,
} from 'cfa-migrate';
import { enumKeyOf, type Census } from './census.js';

interface GroupBase {
  /** The members in order, without the one that counts them. */
  readonly names: readonly string[];
  /** The name of a last constant that counts the others. */
  readonly count: string | undefined;
  readonly place: Token;
}

export interface EnumGroup extends GroupBase {
  readonly kind: 'enum';
  readonly key: string;
  readonly definition: EnumSpecifier;
  readonly enumeration: Enumeration;
}

export interface MacroGroup extends GroupBase {
  readonly kind: 'macros';
  /** One for each member, and then the count's. */
  readonly directives: readonly Directive[];
}

export type Group = EnumGroup | MacroGroup;

export function findGroups(context: Context, census: Census): Group[] {
  const byKey = new Map<string, EnumGroup>();
  for (const definition of census.definitions) {
    const symbols = (definition.enumerators ?? []).flatMap(({ name }): Entity | [] => name.symbol ?? []);
    const key = enumKeyOf(symbols[0]?.type);
    const enumeration = symbols[0]?.enumeration;
    if (!key || !enumeration || symbols.length < 2 || byKey.has(key) || !context.isEditable(definition)) continue;
    const names = symbols.map(({ name }) => name);
    byKey.set(key, { kind: 'enum', key, definition, enumeration, names, count: undefined, place: definition.first });
  }
  const macroGroups = context.files.flatMap(numberedRuns).map((directives): MacroGroup => {
    const names = directives.map(({ tokens }) => tokens[0].text);
    return { kind: 'macros', directives, names, count: undefined, place: directives[0].tokens[0] };
  });
  return [...byKey.values(), ...macroGroups.filter(({ names }) => names.some((name) => census.macroNumbers.has(name)))];
}

/** The group as its first `length` constants, with or without the next one to count them. */
export function shortened(group: Group, length: number, isCounted: boolean): Group {
  const parts = { names: group.names.slice(0, length), count: isCounted ? group.names[length] : undefined };
  if (group.kind === 'enum') return { ...group, ...parts };
  return { ...group, ...parts, directives: group.directives.slice(0, length + Number(isCounted)) };
}

/** Whether the group ends in `#define COUNT (LAST + 1)`. */
export function endsInSum(group: Group): boolean {
  return group.kind === 'macros' && numberDefinedBy(group.directives[group.directives.length - 1]) === undefined;
}

function isOneMoreThan({ name, tokens }: Directive, previous: Directive): boolean {
  const body = tokens.slice(1).map(({ text }) => text);
  return name === 'define' && tokens[1]?.hasSpaceBefore && body.join('') === `(${previous.tokens[0].text}+1)`;
}

function numberedRuns(file: SourceFile): Directive[][] {
  const runs: Directive[][] = [];
  let run: Directive[] = [];
  for (const directive of directivesOf(file)) {
    const number = numberDefinedBy(directive);
    if (number === 0) runs.push((run = [directive]));
    else if (number === run.length && followsDirectly(run[run.length - 1], directive)) run.push(directive);
    else {
      const last = run.at(-1);
      if (last && run.length > 1 && isOneMoreThan(directive, last) && followsDirectly(last, directive))
        run.push(directive);
      run = [];
    }
  }
  return runs.filter(({ length }) => length >= 2);
}

function numberDefinedBy({ name, tokens }: Directive): number | undefined {
  if (name !== 'define' || (tokens.length !== 2 && tokens.length !== 4) || !tokens[1].hasSpaceBefore) return undefined;
  const body = tokens
    .slice(1)
    .map(({ text }) => text)
    .join('');
  const digits = /^\(?(0|[1-9]\d*|0x[\da-f]+)\)?$/i.exec(body)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

function followsDirectly(previous: Directive, next: Directive): boolean {
  const between = next.file.text.slice(previous.end, next.start);
  return between.replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, '').trim() === '';
}
