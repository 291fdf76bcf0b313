// Turns an edit into the patches that could carry it out, one for each site of its node.
import { commentsOf, directivesOf } from '../preprocess/lexer.js';
import { writtenAt, type Token } from '../preprocess/token.js';
import { toByteText, type Span } from '../source/file.js';
import type { Expression, Node } from '../syntax/nodes.js';
import { Precedence, precedenceOf, requiredPrecedence } from '../syntax/precedence.js';
import { isExpression } from '../syntax/traverse.js';
import { Entity } from '../types/entities.js';
import type { Code } from './code.js';
import type { Fallback, Place } from './codemod.js';
import { sourceOf, type Spelling } from './spelling.js';
import type { Edit, Proposal } from './proposal.js';
import { isBareBody } from './removals.js';
import { sitesOf, type Site, type TokenRange } from './sites.js';
import { contains, firstFrom, isNode, sameSpan, shownSpan, spanKey, within } from './spans.js';
import { endOfLineAfter, indentationAt, lineEndAt, startsLine, textStart } from './style.js';
import type { Hole, Piece } from './template.js';

/** Bytes of a file and what replaces them. Patches nest: a hole is printed with the patches inside it. */
export interface Patch extends Span {
  readonly pieces: readonly Piece[];
  /** The same for patches that do the same. */
  readonly key: string;
  readonly mode: Edit['mode'];
  /** Whether its own text is among its holes, so that it composes with other patches of the same bytes. */
  readonly keepsText: boolean;
  /** Whether the codemod gave bytes and not a node. */
  readonly isRaw: boolean;
  /** Whether it is in a macro's definition, which a new line would end. */
  readonly isInDefinition: boolean;
  /** Set if it makes two statements of a bare body. */
  readonly braces: Braces | undefined;
  /** What its new lines start with. */
  readonly indentation: string;
  /** How tightly the result must bind where it stands. */
  demand: number;
  readonly owners: Set<Proposal>;
}

export interface Braces {
  /** Where the opening one goes: at the end of the line above, if the body has its own line. */
  readonly openAt: number;
  /** The closing one, with what goes before it. */
  readonly close: string;
}

/** One way to carry out an edit. */
export interface Option {
  readonly patch: Patch;
  /** None for an edit of exact bytes. */
  readonly site: Site | undefined;
  /** Whether it needs no agreement from other expansions. */
  readonly isGeneral: boolean;
  readonly fallback?: Fallback;
}

export interface NodeSite extends Site {
  /** The node, or the parentheses around it that the site includes. */
  readonly node: Node;
}

export function makePatch(span: Span, pieces: readonly Piece[], traits: Partial<Patch> = {}): Patch {
  const { file, start, end } = span;
  const parts = pieces.map((piece) => (typeof piece === 'string' ? piece : spanKey(piece.span)));
  return {
    file,
    start,
    end,
    pieces,
    key: [spanKey(span), ...parts].join('\0'),
    mode: 'replace',
    keepsText: holesOf(pieces).some((hole) => hole.isSelf),
    isRaw: true,
    isInDefinition: false,
    braces: undefined,
    indentation: indentationAt(file, start),
    demand: 0,
    owners: new Set(),
    ...traits,
  };
}

export function holesOf(pieces: readonly Piece[]): Hole[] {
  return pieces.filter((piece) => typeof piece !== 'string');
}

/** A node's own sites, then those of parentheses that a macro puts around it, as `#define GET(p) (*(p))` does. */
export function sitesOfNode(node: Node, range: TokenRange = node): NodeSite[] {
  const sites = sitesOf(range, () => sourceOf(node).tokens).map((site) => ({ ...site, node }));
  const isInMacroParentheses = node.parent?.kind === 'ParenExpression' && node.parent.first.role === 'body';
  return node.parent && isInMacroParentheses ? [...sites, ...sitesOfNode(node.parent)] : sites;
}

function isValue(node: Node): node is Expression {
  if (node.kind !== 'Identifier') return isExpression(node);
  const { parent } = node;
  if (parent?.kind === 'MemberExpression') return parent.object === node;
  if (parent?.kind === 'InitDeclarator') return parent.declarator !== node;
  return !parent?.kind.endsWith('Declarator');
}

function holeAt(site: NodeSite, isSelf: boolean): Hole {
  const [{ node }, span] = [site, shownSpan(site)];
  if (!isValue(node)) return { span, isSelf, precedence: undefined };
  return { span, isSelf, precedence: site.isParameter ? Precedence.assignment : precedenceOf(node) };
}

/** Text that means `node` when it is written at `target`: a macro's parameters exist only in its body. */
function holeFor(node: Node, target: Span, body: Site['body']): Hole | undefined {
  const sites = sitesOfNode(node).filter((site) => site.body === body && !sameSpan(site, target));
  const own = sites.filter((site) => site.node === node);
  const outermost = (list: NodeSite[]): NodeSite | undefined =>
    list.findLast((site) => contains(target, site)) ?? list.findLast((site) => !contains(site, target));
  const site = outermost(own) ?? outermost(sites);
  return site && holeAt(site, false);
}

function piecesOf(code: Code, place: Place, self: Hole, body: Site['body'], spelling: Spelling): Piece[] | undefined {
  const pieces: Piece[] = [];
  const add = (piece: Piece | undefined): boolean => {
    const previous = pieces.at(-1);
    if (typeof piece === 'string' && typeof previous === 'string') pieces[pieces.length - 1] = previous + piece;
    else if (piece) pieces.push(piece);
    return piece !== undefined;
  };
  const visit = (part: Code): boolean => {
    if (typeof part === 'string') return add(part.replace(/[\u0100-\uffff]+/g, toByteText));
    if (part instanceof Entity) return add(spelling.ofEntity(part));
    if ('canonical' in part) return add(spelling.ofType(part));
    if (part === place) return add(self);
    if ('first' in part) return add(holeFor(part, self.span, body));
    if ('file' in part)
      return add({ span: part, isSelf: sameSpan(part, self.span), precedence: undefined, isRaw: true });
    return part.every(visit);
  };
  return visit(code) ? pieces : undefined;
}

function standsAlone(node: Node): boolean {
  if (node.kind === 'Declaration') return node.parent?.kind !== 'ForStatement';
  return /Statement$|^(Block|FunctionDefinition|StaticAssertion|LinkageBlock|Pragma)$/.test(node.kind);
}

/** The start of the comments that stand directly above a declaration, and belong to it. */
function startWithComments({ file, start }: Span): number {
  const comments = commentsOf(file);
  let top = start;
  for (let index = firstFrom(comments, start) - 1; index >= 0; index--) {
    const comment = comments[index];
    const isAttached = /^[ \t]*\r?\n[ \t]*$/.test(file.text.slice(comment.end, top));
    if (!isAttached || !startsLine(file, comment.start) || comment.start === textStart(file)) break;
    top = comment.start;
  }
  return top;
}

/** The start of the line, if only macros that expand to nothing stand before the node on it, as `EXPORT` may. */
function startWithEmptyMacros({ file, start, node, route }: NodeSite): number {
  const lineStart = file.lineStart(file.lineAt(start)) + indentationAt(file, start).length;
  if (route.length > 1 || !/^\w[\w \t]*$/.test(file.text.slice(lineStart, start))) return start;
  const previous = sourceOf(node).tokens[node.first.index - 1] as Token | undefined;
  const written = previous && writtenAt(previous);
  return written?.file === file && written.end > lineStart ? start : lineStart;
}

function bracesFor({ file, start, node, route }: NodeSite): Braces | undefined {
  if (!node.parent || !isBareBody(node)) return undefined;
  const previous = sourceOf(node).tokens[node.first.index - 1];
  const isOnNextLine =
    route.length === 1 && !previous.expansion && /^[ \t]*\r?\n[ \t]*$/.test(file.text.slice(previous.end, start));
  if (!isOnNextLine) return { openAt: start, close: ' }' };
  const head = previous.text === 'else' ? previous : shownSpan(node.parent);
  return { openAt: previous.end, close: `${lineEndAt(file, start)}${indentationAt(file, head.start)}}` };
}

/** The bytes to replace, and the pieces, that put an addition beside a statement or a declaration. */
function beside(site: NodeSite, isBefore: boolean, addition: readonly Piece[], self: Hole): [Span, Piece[]] {
  const { file, node } = site;
  const point = (offset: number): Span => ({ file, start: offset, end: offset });
  const ahead = isBefore ? startWithEmptyMacros(site) : site.start;
  const above = (): number => (node.parent?.kind === 'TranslationUnit' ? startWithComments(point(ahead)) : ahead);
  if (ahead < site.start && !isBareBody(node)) return [point(above()), [...addition, '\n']];
  const join = (separator: string): Piece[] =>
    isBefore ? [...addition, separator, self] : [self, separator, ...addition];
  if (addition.some((piece) => typeof piece === 'string' && /^#/m.test(piece)))
    return [site, startsLine(file, site.start) && isBefore ? join('\n') : ['\n', ...join('\n'), '\n']];
  const braces = bracesFor(site);
  if (braces) return [site, join(braces.openAt < site.start ? '\n' : ' ')];
  if (site.route.length > 1 || !startsLine(file, site.start)) return [site, join(' ')];
  if (isBefore) {
    return above() < site.start ? [point(above()), [...addition, '\n']] : [site, join('\n')];
  }
  const lineEnd = endOfLineAfter(file, site.end);
  if (lineEnd === site.end) return [site, join('\n')];
  const isLabelled = node.parent?.kind === 'CaseStatement' || node.parent?.kind === 'LabeledStatement';
  return lineEnd === undefined || isLabelled ? [site, join(' ')] : [point(lineEnd), ['\n', ...addition]];
}

function demandAt(site: NodeSite): number {
  const { node } = site;
  if (!isValue(node)) return 0;
  const isListItem = node.parent?.kind === 'CallExpression' || node.parent?.kind === 'InitializerList';
  const required = requiredPrecedence(node);
  // One item of a list may become several.
  if (isListItem && required === Precedence.assignment && site.route.length === 1) return 0;
  return site.route.length > 1 ? Math.max(required, Precedence.assignment) : required;
}

function patchAt(site: NodeSite, edit: Edit, code: Code, spelling: Spelling): Patch | undefined {
  const { mode } = edit;
  const self = holeAt(site, true);
  const pieces = piecesOf(code, edit.place, self, site.body, spelling);
  if (!pieces) return undefined;
  const traits = {
    mode,
    isRaw: false,
    isInDefinition: site.body !== undefined,
    indentation: indentationAt(site.file, site.start),
  };
  if (mode === 'replace' || mode === 'rename') return makePatch(site, pieces, { ...traits, demand: demandAt(site) });
  if (standsAlone(site.node))
    return makePatch(...beside(site, mode === 'before', pieces, self), {
      ...traits,
      braces: bracesFor(site),
    });
  const bare = { ...self, precedence: undefined };
  return makePatch(site, mode === 'before' ? [...pieces, bare] : [bare, ...pieces], traits);
}

function rawOption(span: Span, edit: Edit, spelling: Spelling): Option[] {
  const { role } = span as Partial<Token>;
  if (role === 'pasted' || role === 'stringized' || role === 'builtin') return [];
  const self: Hole = { span, isSelf: true, precedence: undefined };
  const kept = span.start < span.end ? span : '';
  const code = edit.mode === 'before' ? [edit.code, kept] : edit.mode === 'after' ? [kept, edit.code] : edit.code;
  const pieces = piecesOf(code, span, self, undefined, spelling);
  const patch = pieces && makePatch(shownSpan(span), pieces, { mode: edit.mode });
  return patch ? [{ patch, site: undefined, isGeneral: true }] : [];
}

/** In a macro's body, a word that happens to be a parameter would be replaced by the argument. */
function namesParameter({ pieces }: Patch, { body }: Site): boolean {
  const words = pieces.flatMap((piece) => (typeof piece === 'string' && piece.match(/[\w$]+/g)) || []);
  return words.some((word) => body?.parameters?.includes(word));
}

/** The ways to carry out an edit: innermost first, and the general forms last. */
export function optionsOf(edit: Edit, spelling: Spelling): Option[] {
  const { place, general } = edit;
  if (!isNode(place)) return rawOption(place, edit, spelling);
  const sites = sitesOfNode(place, edit.range).filter((site) => edit.mode !== 'rename' || !site.isParameter);
  const optionsWith = (code: Code, isGeneral: boolean): Option[] =>
    sites.flatMap((site) => {
      const patch = patchAt(site, edit, code, spelling);
      return patch && (isGeneral || !namesParameter(patch, site)) ? [{ patch, site, isGeneral }] : [];
    });
  if (general === true) return optionsWith(edit.code, true);
  const exact = optionsWith(edit.code, false);
  if (sites.every(({ route }) => route.length === 1)) return exact;
  const fallbacks = (edit.fallbacks ?? []).flatMap((fallback) =>
    optionsWith(fallback.code, false).map((option) => ({ ...option, fallback })),
  );
  return [...exact, ...fallbacks, ...(general === undefined ? [] : optionsWith(general, true))];
}

/** A directive that the patch of a node would delete. `kept` are the holes of its set. */
export function directiveLostBy(patch: Patch, kept: () => readonly Hole[]): Span | undefined {
  if (patch.isRaw || patch.keepsText) return undefined;
  return within(directivesOf(patch.file), patch).find((line) => !kept().some(({ span }) => contains(span, line)));
}
