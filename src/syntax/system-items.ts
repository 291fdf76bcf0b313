// Finds the extent of a declaration in one of the system's C headers, and its names, without parsing it.
import { writtenAt, type Token } from '../preprocess/token.js';
import type { Dialect } from '../source/file.js';
import { keywordTables } from './keywords.js';

export interface SystemItem {
  readonly tokens: readonly Token[];
  /** All names that it could declare at file scope. There may be more than it does. */
  readonly declares: readonly string[];
  readonly mentions: readonly string[];
}

/** Units share the tokens of system headers, and so what is known about their items. */
const known: Readonly<Record<Dialect, WeakMap<Token, SystemItem>>> = { c: new WeakMap(), cforall: new WeakMap() };
const itemStarts = new Set(['extern', 'typedef', 'static', 'struct', 'union', 'enum', '__extension__']);
const tagKeywords = new Set(['struct', 'union', 'enum']);

const isInSystemHeader = (token: Token): boolean => {
  const { file } = writtenAt(token);
  return file.isSystem && file.path.endsWith('.h');
};

/** The item that starts at a place, if it lies wholly in system headers. */
export function systemItemAt(tokens: readonly Token[], start: number, dialect: Dialect): SystemItem | undefined {
  if (!itemStarts.has(tokens[start].text) || !isInSystemHeader(tokens[start])) return undefined;
  const seen = known[dialect].get(tokens[start]);
  if (seen?.tokens.every((token, offset) => token === tokens[start + offset])) return seen;
  const end = endOfItem(tokens, start);
  if (end === undefined) return undefined;
  const item = describe(tokens.slice(start, end), keywordTables[dialect]);
  if (item.declares.length === 0) return undefined;
  known[dialect].set(tokens[start], item);
  return item;
}

function endOfItem(tokens: readonly Token[], start: number): number | undefined {
  let [depth, isTagged, isFunction] = [0, false, false];
  for (let place = start; tokens[place].kind !== 'pragma' && isInSystemHeader(tokens[place]); place++) {
    const { kind, text } = tokens[place];
    if (kind === 'end' || (kind === 'string' && depth === 0)) return undefined;
    if (depth === 0 && text === '{') isFunction = tokens[place - 1]?.text === ')' && !isTagged;
    if (depth === 0 && tagKeywords.has(text)) isTagged = true;
    // Parameters come after a declarator's name, and the attributes of a record after its keyword.
    if (depth === 0 && text === '(' && !tokens[place - 1]?.text.startsWith('__attribute')) isTagged = false;
    if (text === '(' || text === '{') depth++;
    else if ((text === ')' || text === '}') && --depth < 0) return undefined;
    if (depth === 0 && (text === ';' || (isFunction && text === '}'))) return place + 1;
  }
  return undefined;
}

function describe(tokens: readonly Token[], keywords: ReadonlyMap<string, string>): SystemItem {
  const [declares, mentions] = [new Set<string>(), new Set<string>()];
  /** For each open bracket, whether a name directly in it can belong to the file's scope. */
  const declaring = [true];
  let keyword: string | undefined;
  tokens.forEach(({ kind, text }, place) => {
    const next = tokens[place + 1]?.text;
    if (text === '{') declaring.push(keyword === 'enum');
    else if (text === '(') declaring.push(declaring.at(-1) === true && (next === '*' || isBareName(tokens, place + 1)));
    else if (text === '}' || text === ')') declaring.pop();
    if (text === '{' || text === ';' || tagKeywords.has(text)) keyword = text;
    if (kind !== 'identifier' || keywords.has(text)) return;
    mentions.add(text);
    const isTag = tagKeywords.has(tokens[place - 1]?.text);
    // A name before another word or a star is the type of what is declared.
    const isType = next === '*' || (tokens[place + 1]?.kind === 'identifier' && !/^(__)?(attribute|asm)/.test(next));
    if (isTag ? tokens[0].text !== 'extern' || next === '{' : declaring.at(-1) && !isType) declares.add(text);
  });
  return { tokens, declares: [...declares], mentions: [...mentions] };
}

/** As in `int (name)(void)`. */
function isBareName(tokens: readonly Token[], place: number): boolean {
  const follows = tokens[place + 2]?.text;
  return tokens[place + 1]?.text === ')' && (follows === '(' || follows === '[');
}
