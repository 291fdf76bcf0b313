// Sets aside the declarations of the system's C headers that a unit neither mentions nor needs for those that it does.
//
// They are most of a typical unit, and the rest means the same without them. One is parsed later if someone asks for
// its name.
import type { Token } from '../preprocess/token.js';
import type { PreprocessedUnit } from '../preprocess/unit.js';
import { systemItemAt, type SystemItem } from './system-items.js';

export interface SortedTokens {
  readonly kept: Token[];
  /** The tokens that were set aside and that a name needs, each item after its `extern "C"` if it stood in one. */
  takeDeclarations(name: string): Token[];
  isSetAside(name: string): boolean;
}

interface PlacedItem {
  readonly item: SystemItem;
  readonly start: number;
  readonly linkage: readonly Token[];
  isTaken: boolean;
}

const noLinkage: readonly Token[] = [];

export function setAsideUnmentioned({ tokens, dialect }: PreprocessedUnit): SortedTokens {
  const items: PlacedItem[] = [];
  const mentioned = new Set<string>();
  const linkages: Token[][] = [];
  let [depth, startsItem] = [0, true];
  for (let place = 0; place < tokens.length; place++) {
    const item = startsItem ? systemItemAt(tokens, place, dialect) : undefined;
    const { kind, text } = tokens[place];
    if (item) {
      items.push({ item, start: place, linkage: linkages.at(-1) ?? noLinkage, isTaken: false });
      place += item.tokens.length - 1;
    } else if (
      startsItem &&
      text === 'extern' &&
      tokens[place + 1].kind === 'string' &&
      tokens[place + 2].text === '{'
    ) {
      linkages.push(tokens.slice(place, place + 2));
      place += 2;
    } else if (kind === 'identifier') {
      mentioned.add(text.charAt(0) === '`' ? text.replaceAll('`', '') : text);
      startsItem = false;
    } else if (kind !== 'pragma') {
      if (text === '{') depth++;
      else if (text === '}' && depth > 0) depth--;
      else if (text === '}') linkages.pop();
      startsItem = depth === 0 && (text === ';' || text === '}');
    }
  }

  const byName = new Map<string, PlacedItem[]>();
  for (const placed of items) {
    for (const name of placed.item.declares) {
      const list = byName.get(name);
      if (list) list.push(placed);
      else byName.set(name, [placed]);
    }
  }
  take(mentioned, byName);
  const takeDeclarations = (name: string): Token[] =>
    byName.has(name)
      ? take(new Set([name]), byName)
          .sort((a, b) => a.start - b.start)
          .flatMap(({ linkage, item }) => [...linkage, ...item.tokens])
      : [];
  return { kept: withoutUntaken(tokens, items), takeDeclarations, isSetAside: (name) => byName.has(name) };
}

/** The items that declare these names, and those that they need in turn. The set grows while it is walked. */
function take(names: Set<string>, byName: Map<string, PlacedItem[]>): PlacedItem[] {
  const taken: PlacedItem[] = [];
  for (const name of names) {
    const candidates = byName.get(name);
    if (!candidates) continue;
    byName.delete(name);
    for (const placed of candidates) {
      if (placed.isTaken) continue;
      placed.isTaken = true;
      taken.push(placed);
      for (const mention of placed.item.mentions) names.add(mention);
    }
  }
  return taken;
}

function withoutUntaken(tokens: Token[], items: readonly PlacedItem[]): Token[] {
  const kept: Token[] = [];
  let place = 0;
  for (const { item, start, isTaken } of items) {
    if (isTaken) continue;
    while (place < start) kept.push(tokens[place++]);
    place += item.tokens.length;
  }
  while (place < tokens.length) kept.push(tokens[place++]);
  return kept;
}
