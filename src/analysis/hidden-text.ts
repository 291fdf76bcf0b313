// The text that no syntax tree shows, and that an edit must therefore not depend on.
//
// A name is hidden if it is spelled in a project file but reached the parser in no unit. That one test finds branches
// that are off in every configuration, bodies of macros that are never used, and arguments that a macro drops, as a
// disabled `assert` does. A hidden use of a macro hides, in turn, every name in the macro's body.
import { directivesOf, lexFile } from '../preprocess/lexer.js';
import { writtenAt, type Directive, type Expansion, type Macro, type Token } from '../preprocess/token.js';
import type { PreprocessedUnit } from '../preprocess/unit.js';
import type { SourceFile, Span } from '../source/file.js';
import { append, remembered } from './collections.js';

/** A place where a name stands, or is brought by a macro, without being resolved. */
export interface Mention {
  readonly kind: 'inactive-code' | 'unused-macro' | 'dropped-argument';
  /** The name itself, or the use of a macro whose body leads to it. */
  readonly token: Token;
  /** Whether the name follows `.` or `->`. */
  readonly isMember: boolean;
}

/** A name in the body of a `#define`, other than a parameter of that macro. */
export interface MacroBodyName {
  readonly macro: string;
  readonly token: Token;
  readonly isMember: boolean;
}

interface Scan {
  readonly mentions: Map<string, Mention[]>;
  readonly bodyNames: Map<string, MacroBodyName[]>;
  readonly byFile: Map<string, Mention[]>;
}

export class HiddenText {
  private scanned: Scan | undefined;
  private verbatim: Map<string, Set<number>> | undefined;
  private readonly transitive = new Map<string, Mention[]>();

  constructor(
    private readonly units: readonly PreprocessedUnit[],
    private readonly unreadFiles: readonly SourceFile[],
  ) {}

  mentionsOf(name: string): readonly Mention[] {
    return remembered(this.transitive, name, () => {
      const { mentions, bodyNames } = this.scan();
      const found = [...(mentions.get(name) ?? [])];
      const carriers = new Map<string, boolean>();
      for (const { macro, isMember } of bodyNames.get(name) ?? [])
        carriers.set(macro, isMember && (carriers.get(macro) ?? true));
      for (const [carrier, isMember] of carriers) {
        for (const use of mentions.get(carrier) ?? []) found.push({ ...use, isMember });
        for (const { macro } of bodyNames.get(carrier) ?? []) if (!carriers.has(macro)) carriers.set(macro, isMember);
      }
      return found;
    });
  }

  /** The hidden names and keywords within a span, in order. */
  mentionsWithin({ file, start, end }: Span): readonly Mention[] {
    const all = this.scan().byFile.get(file.realPath) ?? [];
    return all.slice(countBefore(all, start), countBefore(all, end));
  }

  macroBodiesNaming(name: string): readonly MacroBodyName[] {
    return this.scan().bodyNames.get(name) ?? [];
  }

  /** Whether some expansion applies `#` or `##` to the argument that this token is spelled in. */
  isUsedVerbatim(token: Token): boolean {
    this.verbatim ??= findVerbatimArguments(this.units);
    return this.verbatim.get(token.file.realPath)?.has(token.start) ?? false;
  }

  private scan(): Scan {
    if (this.scanned) return this.scanned;
    const scan: Scan = { mentions: new Map(), bodyNames: new Map(), byFile: new Map() };
    const files = new Map<string, SourceFile>();
    for (const file of [...this.unreadFiles, ...this.units.flatMap((unit) => unit.files)])
      if (!file.isSystem) files.set(file.realPath, file);
    const seen = markParsedTokens(this.units, files);
    const inactive = findInactiveSpans(this.units);
    const unread = new Set(this.unreadFiles);
    for (const [realPath, file] of files) {
      const spans = unread.has(file) ? [{ file, start: 0, end: file.text.length }] : (inactive.get(realPath) ?? []);
      scanFile(file, this.units[0]?.dialect ?? 'c', seen.get(realPath) as Uint8Array, spans, scan);
    }
    return (this.scanned = scan);
  }
}

function countBefore(mentions: readonly Mention[], offset: number): number {
  let [low, high] = [0, mentions.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (mentions[middle].token.start < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

const parsedOffsets = new WeakMap<PreprocessedUnit, Map<SourceFile, number[]>>();

/** For each file, a flag at the offset of every token that reached a parser, itself or through its expansion. */
function markParsedTokens(
  units: readonly PreprocessedUnit[],
  files: ReadonlyMap<string, SourceFile>,
): Map<string, Uint8Array> {
  const seen = new Map([...files].map(([realPath, file]) => [realPath, new Uint8Array(file.text.length)]));
  for (const unit of units) {
    for (const [file, offsets] of remembered(parsedOffsets, unit, () => findParsedOffsets(unit))) {
      const flags = seen.get(file.realPath);
      if (flags) for (const offset of offsets) flags[offset] = 1;
    }
  }
  return seen;
}

function findParsedOffsets({ tokens }: PreprocessedUnit): Map<SourceFile, number[]> {
  const found = new Map<SourceFile, number[]>();
  const visited = new Set<Expansion>();
  let [file, offsets]: [SourceFile | undefined, number[]] = [undefined, []];
  let previous: Expansion | undefined;
  const mark = (token: Token): void => {
    if (token.kind === 'identifier' && !token.file.isSystem) {
      if (token.file !== file) offsets = remembered(found, (file = token.file), () => []);
      offsets.push(token.start);
    }
    for (let copy: Token | undefined = token; copy?.expansion; copy = copy.origin) {
      if (copy.expansion === previous || visited.has((previous = copy.expansion))) continue;
      visited.add(copy.expansion);
      mark(copy.expansion.name);
    }
  };
  for (const token of tokens)
    if (!token.file.isSystem || (token.expansion && !writtenAt(token).file.isSystem)) mark(token);
  return found;
}

/** The branches that are off in every unit, in order for each file. */
function findInactiveSpans(units: readonly PreprocessedUnit[]): Map<string, Span[]> {
  const branches = units.flatMap((unit) => unit.branches);
  const keyOf = ({ file, start }: Span): string => `${file.realPath}:${start}`;
  const skipped = new Set(branches.filter((branch) => branch.isActive).map(keyOf));
  const spans = new Map<string, Span[]>();
  for (const branch of branches) {
    if (skipped.has(keyOf(branch))) continue;
    skipped.add(keyOf(branch));
    append(spans, branch.file.realPath, branch);
  }
  for (const list of spans.values()) list.sort((a, b) => a.start - b.start);
  return spans;
}

function scanFile(
  file: SourceFile,
  dialect: PreprocessedUnit['dialect'],
  seen: Uint8Array,
  inactive: readonly Span[],
  scan: Scan,
): void {
  const directives = directivesOf(file);
  const tokens = lexFile(file, dialect);
  let [nextDirective, nextSpan] = [0, 0];
  let header: MacroHeader | undefined;
  tokens.forEach((token, index) => {
    if (token.kind !== 'identifier') return;
    while (directives[nextDirective]?.end <= token.start) [nextDirective, header] = [nextDirective + 1, undefined];
    const directive = directives[nextDirective]?.start <= token.start ? directives[nextDirective] : undefined;
    if (!directive && seen[token.start]) return;

    const name = token.text.replaceAll('`', '');
    const isMember = tokens[index - 1]?.text === '.' || tokens[index - 1]?.text === '->';
    if (directive) {
      if (directive.name !== 'define' || directive.tokens.length === 0) return;
      header ??= readMacroHeader(directive);
      if (token.start < header.end || header.parameters.has(token.text)) return;
      append(scan.bodyNames, name, { macro: directive.tokens[0].text, token, isMember });
      if (seen[token.start]) return;
    }
    while (inactive[nextSpan]?.end <= token.start) nextSpan++;
    const isInactive = inactive[nextSpan]?.start <= token.start;
    const kind = isInactive ? 'inactive-code' : directive ? 'unused-macro' : 'dropped-argument';
    const mention: Mention = { kind, token, isMember };
    append(scan.mentions, name, mention);
    append(scan.byFile, file.realPath, mention);
  });
}

interface MacroHeader {
  readonly end: number;
  readonly parameters: ReadonlySet<string>;
}

function readMacroHeader({ tokens }: Directive): MacroHeader {
  const hasParameters = tokens[1]?.text === '(' && !tokens[1].hasSpaceBefore;
  const close = hasParameters ? tokens.findIndex(({ text }) => text === ')') : 0;
  const header = tokens.slice(0, Math.max(close, 0) + 1);
  return { end: header[header.length - 1].end, parameters: new Set(header.slice(1).map(({ text }) => text)) };
}

function findVerbatimArguments(units: readonly PreprocessedUnit[]): Map<string, Set<number>> {
  const places = new Map<string, Set<number>>();
  const positions = new Map<Macro, number[]>();
  for (const { macro, arguments: given } of units.flatMap((unit) => unit.expansions)) {
    for (const position of remembered(positions, macro, () => verbatimPositions(macro))) {
      const isRest = macro.isVariadic && position + 1 === macro.parameters?.length;
      for (const token of given.slice(position, isRest ? undefined : position + 1).flat())
        remembered(places, token.file.realPath, () => new Set()).add(token.start);
    }
  }
  return places;
}

/** The parameters that the macro stringizes or pastes. [GNU] `, ## __VA_ARGS__` pastes nothing. */
function verbatimPositions({ parameters, body }: Macro): number[] {
  const isOperand = (index: number): boolean =>
    body[index - 1]?.text === '#' ||
    body[index + 1]?.text === '##' ||
    (body[index - 1]?.text === '##' && body[index - 2]?.text !== ',');
  return (parameters ?? []).flatMap((name, position) =>
    body.some((token, index) => token.text === name && isOperand(index)) ? [position] : [],
  );
}
