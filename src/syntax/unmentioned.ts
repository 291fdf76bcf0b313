// Sets aside the system's prototypes that a unit never mentions.
//
// They are most of what the C library's headers hold, and so most of a typical unit. A prototype declares nothing but
// its own name, so the rest of the unit means the same without it. It is parsed later if someone asks for that name.
import { writtenAt, type Token } from '../preprocess/token.js';
import type { PreprocessedUnit } from '../preprocess/unit.js';
import { keywordTables } from './keywords.js';

export interface SortedTokens {
  readonly kept: Token[];
  /** The tokens of a name's prototypes that were set aside, each after its `extern "C"` if it stood in one. */
  takePrototypes(name: string): Token[];
}

interface Prototype {
  readonly start: number;
  readonly end: number;
  readonly linkage: readonly Token[];
  isWanted: boolean;
}

export function setAsideUnmentioned({ tokens, dialect }: PreprocessedUnit): SortedTokens {
  const keywords = keywordTables[dialect];
  const prototypes: Prototype[] = [];
  const byName = new Map<string, Prototype[]>();
  const mentioned = new Set<string>();
  const linkages: Token[][] = [];
  let depth = 0;
  for (let place = 0; place < tokens.length; place++) {
    const { kind, text } = tokens[place];
    if (kind === 'punctuator') {
      if (text === '{') depth++;
      else if (text === '}' && depth > 0) depth--;
      else if (text === '}') linkages.pop();
    } else if (kind === 'identifier') {
      const startsItem = depth === 0 && (text === 'extern' || text === '__extension__') && followsItem(tokens, place);
      const found = startsItem ? prototypeAt(tokens, place) : undefined;
      if (found && !keywords.has(found.name)) {
        const prototype = { start: place, end: found.end, linkage: linkages.at(-1) ?? [], isWanted: false };
        prototypes.push(prototype);
        byName.set(found.name, [...(byName.get(found.name) ?? []), prototype]);
        place = found.end - 1;
      } else if (startsItem && tokens[place + 1].kind === 'string' && tokens[place + 2].text === '{') {
        linkages.push(tokens.slice(place, place + 2));
        place += 2;
      } else mentioned.add(text.charAt(0) === '`' ? text.replaceAll('`', '') : text);
    }
  }

  // A prototype's attributes may name another function, so the set grows while it is walked.
  for (const name of mentioned) {
    for (const prototype of byName.get(name) ?? []) {
      prototype.isWanted = true;
      for (let place = prototype.start; place < prototype.end; place++) mentioned.add(tokens[place].text);
    }
    byName.delete(name);
  }

  const takePrototypes = (name: string): Token[] => {
    const taken = (byName.get(name) ?? []).flatMap(({ linkage, start, end }) => [
      ...linkage,
      ...tokens.slice(start, end),
    ]);
    byName.delete(name);
    return taken;
  };
  return {
    kept: without(
      tokens,
      prototypes.filter(({ isWanted }) => !isWanted),
    ),
    takePrototypes,
  };
}

function followsItem(tokens: readonly Token[], place: number): boolean {
  const previous = place > 0 ? tokens[place - 1].text : ';';
  return previous === ';' || previous === '}' || previous === '{';
}

/** `extern ... name ( ... ) ... ;` with one declarator and no braces, written in one of the system's C headers. */
function prototypeAt(tokens: readonly Token[], start: number): { name: string; end: number } | undefined {
  const { file } = writtenAt(tokens[start]);
  if (!file.isSystem || !file.path.endsWith('.h')) return undefined;
  if (tokens[start].text !== 'extern' && tokens[start + 1].text !== 'extern') return undefined;
  let name: Token | undefined;
  let depth = 0;
  for (let place = start + 1; tokens[place].kind !== 'end' && tokens[place].kind !== 'pragma'; place++) {
    const { text } = tokens[place];
    if (text === '(') {
      name ??= tokens[place - 1];
      depth++;
    } else if (text === ')') depth--;
    else if (text === '{' || text === '}' || (depth === 0 && (text === ',' || text === '='))) return undefined;
    else if (text === ';') return name?.kind === 'identifier' ? { name: name.text, end: place + 1 } : undefined;
  }
  return undefined;
}

function without(tokens: Token[], dropped: readonly Prototype[]): Token[] {
  if (dropped.length === 0) return tokens;
  const kept: Token[] = [];
  let place = 0;
  for (const { start, end } of [...dropped, { start: tokens.length, end: tokens.length }]) {
    while (place < start) kept.push(tokens[place++]);
    place = end;
  }
  return kept;
}
