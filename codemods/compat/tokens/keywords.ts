// Two backquotes make a keyword a name. The preprocessor sees them as tokens of their own, so they would show in a
// stringized argument and break a pasted one. Around such a macro use, a macro of the keyword's own name adds them
// instead: it is expanded only where the argument is neither stringized nor pasted.
import { analysisOf, cforallKeywords, contextualKeywords, lexFile, remembered, writtenAt } from 'cfa-migrate';
import type { Context, Expansion, Identifier, Span, Token } from 'cfa-migrate';
import { allNodes, compatCodemod, lineEndAfter, lineStartBefore } from '../support.js';
import { definesMacro, isCode, renameWord, wordsSpelled, type Word } from './source-text.js';

export const keywords = compatCodemod({
  name: 'compat/keywords',
  description: 'Puts backquotes before names that are keywords in Cforall.',
  example: {
    before: `int when = 3;
`,
    after: `int \`\`when = 3;
`,
  },
  plan(context) {
    const isTypedefName = (word: string): boolean =>
      wordsSpelled(context, word).length > 0 &&
      analysisOf(context)
        .entitiesNamed(word)
        .some(({ kind }) => kind === 'typedef');
    const reserved = new Set([...cforallKeywords, ...[...contextualKeywords].filter(isTypedefName)]);
    const names = allNodes(context, 'Identifier').filter(({ name }) => reserved.has(name));
    for (const keyword of reserved) {
      protect(
        context,
        keyword,
        names.filter(({ name }) => name === keyword),
      );
    }
  },
});

/** These mean in Cforall what the macros of C's headers mean, so they clash only as the program's own names. */
const standardMacros = new Set(['alignas', 'alignof', 'static_assert', 'thread_local']);

function protect(context: Context, keyword: string, names: readonly Identifier[]): void {
  const words = wordsSpelled(context, keyword);
  if (words.some(definesMacro) || standardMacros.has(keyword)) {
    if (names.length === 0) return;
    if (words.some(definesMacro)) return renameWord(context, keyword, 'which is both a macro and a keyword');
  }
  if (words.length === 0 && names.length === 0) return;
  const verbatim = verbatimArguments(context, keyword);
  const unquotable = names.filter(({ first }) => first.role === 'pasted' || verbatim.has(keyOf(first)));
  const guarded = guardUses(context, keyword, unquotable);
  for (const word of words) {
    const { token } = word;
    const isGuarded = guarded.some(
      ({ file, start, end }) => file === token.file && start <= token.start && token.start < end,
    );
    if (isGuarded || !isCode(word) || verbatim.has(keyOf(token)) || namesAttribute(word) || isPasted(word)) continue;
    context.change(token, `quote the keyword '${keyword}'`).insertBefore(token, '``');
  }
  for (const name of unquotable.filter(({ first }) => verbatim.get(keyOf(first)) === 'expanded')) {
    const message = `'${keyword}' is a keyword, and its backquotes will show where a macro stringizes or pastes it; rename it`;
    context.needsManualEdit(name, 'keyword-stringized', message);
  }
}

const keyOf = ({ file, start }: Span): string => `${file.realPath}:${start}`;

/** The places where the keyword is an operand of `#` or `##` in one of the project's macros, as written or expanded. */
function verbatimArguments(context: Context, keyword: string): Map<string, 'written' | 'expanded'> {
  const places = new Map<string, 'written' | 'expanded'>();
  for (const { macro, arguments: given } of context.units.flatMap(({ tree }) => tree.source.expansions)) {
    if (macro.nameToken.file.isSystem) continue;
    given.forEach((tokens, index) => {
      const parameter = macro.parameters?.[Math.min(index, macro.parameters.length - 1)];
      tokens.forEach((token, position) => {
        if (token.text !== keyword) return;
        const showsSpelling = macro.body.some(
          ({ text }, at, body) =>
            text === parameter &&
            (body[at - 1]?.text === '#' ||
              (position === 0 && body[at - 1]?.text === '##' && body[at - 2]?.text !== ',') ||
              (position === tokens.length - 1 && body[at + 1]?.text === '##')),
        );
        if (showsSpelling) places.set(keyOf(token), token.origin ? 'expanded' : 'written');
      });
    });
  }
  return places;
}

/** Defines the keyword as its quoted self around the lines of the macro uses that bring these names. */
function guardUses(context: Context, keyword: string, names: readonly Identifier[]): Span[] {
  const ranges = new Map<string, Span>();
  for (const { first } of names) {
    const range = linesOf(outermostUse(first));
    remembered(ranges, keyOf(range), () => range);
  }
  for (const range of ranges.values()) {
    context
      .change(range, `quote the keyword '${keyword}' where it is not stringized or pasted`)
      .insertBefore(lineStartBefore(range), `#define ${keyword} \`\`${keyword}\n`)
      .insertAfter(lineEndAfter(range), `\n#undef ${keyword}`);
  }
  return [...ranges.values()];
}

function outermostUse(token: Token): Span {
  let use: Expansion | undefined = token.expansion;
  while (use?.name.expansion) use = use.name.expansion;
  return use ? { file: use.name.file, start: use.name.start, end: writtenAt(use.close).end } : token;
}

/** From the first token of the span's first line to the last token of its last line. */
function linesOf({ file, start, end }: Span): Span {
  const tokens = lexFile(file, 'c');
  const first = tokens.findLast((token) => token.startsLine && token.start <= start) ?? tokens[0];
  const next = tokens.findIndex((token) => token.start >= end && (token.startsLine || token.kind === 'end'));
  return { file, start: first.start, end: tokens[(next < 0 ? tokens.length : next) - 1].end };
}

function namesAttribute({ token, position }: Word): boolean {
  const before = lexFile(token.file, 'c').slice(Math.max(position - 3, 0), position);
  return /(__attribute(__)? \( \(|\[ \[)$/.test(before.map(({ text }) => text).join(' '));
}

function isPasted({ token, position }: Word): boolean {
  const tokens = lexFile(token.file, 'c');
  return tokens[position - 1]?.text === '##' || tokens[position + 1]?.text === '##';
}
