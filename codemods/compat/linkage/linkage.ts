import { directivesOf, hasKeyword, remembered } from 'cfa-migrate';
import type { Context, Entity, ExternalItem, SourceFile, Span, Token } from 'cfa-migrate';
import { compatCodemod, lineAround, lineEndAfter, outermost, startOf } from '../support.js';
import { keepsCLinkage, linkedEntitiesOf } from './c-linkage.js';
import { isRedundant } from './redundant-declarations.js';

export const linkage = compatCodemod({
  name: 'compat/linkage',
  description:
    'Writes `extern "C"` on names that C code, a library, an attribute or `__func__` knows by their C spelling.',
  example: {
    before: `extern int atoi(const char *);

int main(void) { return atoi("0"); }
`,
    after: `extern "C" int atoi(const char *);

int main(void) { return atoi("0"); }
`,
  },
  plan(context) {
    for (const [file, pieces] of piecesByFile(context)) {
      const sorted = [...pieces.values()].sort((a, b) => a.span.start - b.span.start);
      for (const run of runsOf(file, sorted)) {
        if (run.length >= shortestBlock) wrapInBlock(context, run);
        else for (const piece of run) mark(context, piece);
      }
    }
  },
});

/** The text of one declaration at file scope, or of one macro use that yields several. */
interface Piece {
  readonly span: Span;
  readonly items: ExternalItem[];
  /** The linkage that its names need. A piece that declares only types has none. */
  readonly needs: Set<'c' | 'cforall'>;
}

/** Fewer prototypes than this are each marked on their own line. */
const shortestBlock = 3;

function piecesByFile(context: Context): Map<SourceFile, Map<number, Piece>> {
  const files = new Map<SourceFile, Map<number, Piece>>();
  for (const { tree } of context.units) {
    for (const item of tree.items) {
      const [first, last] = [outermost(item.first, 'name'), outermost(item.last, 'close')];
      if (first.file.isSystem || first.file !== last.file || isRedundant(context, item)) continue;
      const pieces = remembered(files, first.file, () => new Map<number, Piece>());
      const span = { file: first.file, start: startWithEmptyMacros(first), end: last.end };
      const piece = remembered(pieces, first.start, (): Piece => ({ span, items: [], needs: new Set() }));
      if (piece.items.length > 0 && piece.items[0].parent !== tree) piece.items.length = 0;
      piece.items.push(item);
      if (span.end > piece.span.end) pieces.set(first.start, { ...piece, span });
      for (const entity of entitiesOf(item)) piece.needs.add(keepsCLinkage(context, entity) ? 'c' : 'cforall');
    }
  }
  return files;
}

/** A macro such as `API` may stand for nothing here, and for a specifier in another configuration. */
function startWithEmptyMacros(first: Token): number {
  const before = first.file.text.slice(lineAround(first).start, first.start);
  return first.start - (/^\s*((?:\w+\s+)+)$/.exec(before)?.[1].length ?? 0);
}

function entitiesOf(item: ExternalItem): Entity[] {
  if (item.kind === 'FunctionDefinition') return [item.symbol];
  return item.kind === 'Declaration' ? linkedEntitiesOf(item) : [];
}

/** Groups the pieces that need C linkage into runs that one block can hold: with no other name or `#if` between. */
function runsOf(file: SourceFile, pieces: readonly Piece[]): Piece[][] {
  const barriers = directivesOf(file).filter(({ name }) => !['define', 'undef', 'pragma', ''].includes(name));
  const runs: Piece[][] = [[]];
  let next = 0;
  for (const piece of pieces.filter(({ needs }) => needs.size > 0)) {
    const passed = next;
    while (barriers[next]?.start < piece.span.end) next++;
    const standsAlone = piece.needs.has('cforall') || piece.items.some(({ kind }) => kind === 'FunctionDefinition');
    const holdsBarrier = next > passed && barriers[next - 1].start > piece.span.start;
    if (next > passed || standsAlone) runs.push([]);
    if (piece.needs.has('c')) runs[runs.length - 1].push(piece);
    if (standsAlone || holdsBarrier) runs.push([]);
  }
  return runs;
}

function wrapInBlock(context: Context, run: readonly Piece[]): void {
  const [first, last] = [run[0], run[run.length - 1]];
  context
    .change(first.span, 'keep C linkage')
    .insertBefore(first.span, 'extern "C" {\n')
    .insertAfter(lineEndAfter(last.span), '\n}');
}

function mark(context: Context, { span, items, needs }: Piece): void {
  const [item] = items;
  const change = context.change(span, 'keep C linkage');
  if (needs.has('cforall')) {
    for (const each of items.filter((part) => entitiesOf(part).some((entity) => keepsCLinkage(context, entity)))) {
      change.wrap(each, 'extern "C" { ', ' }');
    }
    return;
  }
  const isExtern = item.kind === 'Declaration' && hasKeyword(item.specifiers, 'extern');
  const declaresVariable = entitiesOf(item).some(({ kind }) => kind === 'variable');
  // Unlike in C++, `extern "C" int n;` defines the variable, so a declaration of one keeps its own `extern`.
  if (items.length > 1 || (isExtern && declaresVariable)) change.wrap(span, 'extern "C" { ', ' }');
  else if (span.start < outermost(item.first, 'name').start) change.insertBefore(startOf(span), 'extern "C" ');
  else if (item.first.text === 'extern' && !item.first.expansion) change.insertAfter(item.first, ' "C"');
  else if (context.spanOf(item)) change.wrap(item, 'extern "C" ');
  else change.insertBefore(span, 'extern "C" ');
}
