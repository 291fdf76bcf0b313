import { analysisOf, append, assertMacros, directivesOf, leakedMacros, lexFile } from 'cfa-migrate';
import type { Context, PreprocessedUnit, ResolvedUnit, SourceFile, Span } from 'cfa-migrate';
import { compatCodemod, lineEndAfter, lineStartBefore } from '../support.js';
import { definesMacro, isCondition, renameWord, wordsSpelled, type Word } from '../tokens/source-text.js';

export const predefinedMacros = compatCodemod({
  name: 'compat/predefined-macros',
  description: 'Undefines the macros of the reference whose names the program uses as its own.',
  example: {
    before: `#ifndef VERSION
#define VERSION "unreleased"
#endif

typedef enum { false, true } bool;
`,
    after: `#undef VERSION
#ifndef VERSION
#define VERSION "unreleased"
#endif

#undef bool
#undef true
#undef false
typedef enum { false, true } bool;
`,
  },
  plan(context) {
    for (const name of leakedMacros.keys()) undefineLeaked(context, name);
    for (const name of ['bool', 'true', 'false', '__bool_true_false_are_defined']) undefineBoolean(context, name);
    for (const name of assertMacros) undefineAfterAssert(context, name);
    writeTruthAsNumbers(context);
  },
});

const includes = ({ tree }: ResolvedUnit, header: string): boolean =>
  tree.source.files.some(({ realPath, isSystem }) => isSystem && realPath.endsWith(`/${header}`));

function readersOf(context: Context, file: SourceFile): ResolvedUnit[] {
  return context.units.filter(({ tree }) => tree.source.files.includes(file));
}

/** The declarations of the name, as words. */
function declarationsOf(context: Context, name: string): Word[] {
  const words = wordsSpelled(context, name);
  const names =
    words.length > 0
      ? analysisOf(context)
          .entitiesNamed(name)
          .flatMap(({ declarations }) => declarations)
      : [];
  return words.filter(({ token }) =>
    names.some(({ first }) => first.file === token.file && first.start === token.start),
  );
}

function undefineLeaked(context: Context, name: string): void {
  const words = wordsSpelled(context, name).filter(({ directive }) => directive?.name !== 'include');
  if (words.every(({ token }) => agreesWithLeaked(context, token.file, name))) return;
  const flag = context.units
    .flatMap(({ tree }) => tree.source.configuration.flags)
    .find((each) => each === `-D${name}` || each.startsWith(`-D${name}=`));
  if (!flag) return undefine(context, name, words);
  if ((flag.slice(name.length + 3) || '1') !== leakedMacros.get(name)) reportOverriddenFlag(context, name, words[0]);
}

/** As with a `config.h` that defines the macro just as the reference does, before anything tests it. */
function agreesWithLeaked(context: Context, file: SourceFile, name: string): boolean {
  const readers = readersOf(context, file).map(({ tree }) => tree.source);
  const agrees = ({ macros, undefinedNames }: PreprocessedUnit): boolean => {
    const macro = macros.get(name);
    const value = macro?.parameters ? undefined : macro?.body.map(({ text }) => text).join(' ');
    return value === leakedMacros.get(name) && !undefinedNames.has(name);
  };
  return readers.length > 0 && readers.every(agrees);
}

function reportOverriddenFlag(context: Context, name: string, { token }: Word): void {
  const message = `the reference defines '${name}' itself, over any -D${name}; give the macro another name, in the build too`;
  context.needsManualEdit(token, 'predefined-macro-on-command-line', message);
}

function undefineBoolean(context: Context, name: string): void {
  const own = [
    ...wordsSpelled(context, name).filter((word) => definesMacro(word) || isCondition(word.directive)),
    ...declarationsOf(context, name),
  ];
  const isStandard = (file: SourceFile): boolean =>
    readersOf(context, file).some((unit) => includes(unit, 'stdbool.h'));
  const words = own.filter(({ token }) => !isStandard(token.file) && !isInactiveEverywhere(context, token));
  if (words.length > 0)
    undefine(
      context,
      name,
      words.sort((a, b) => a.token.start - b.token.start),
    );
}

function isInactiveEverywhere(context: Context, { file, start }: Span): boolean {
  const readers = readersOf(context, file);
  return (
    readers.length > 0 &&
    readers.every(({ tree }) =>
      tree.source.branches.some(
        (branch) => !branch.isActive && branch.file === file && branch.start <= start && start < branch.end,
      ),
    )
  );
}

/** An `#undef` must come before every mention, and never after the program's own `#define`. */
function undefine(context: Context, name: string, words: readonly Word[]): void {
  const byFile = new Map<SourceFile, Word[]>();
  for (const word of words) append(byFile, word.token.file, word);
  const meet = (unit: ResolvedUnit): boolean => unit.tree.source.files.filter((file) => byFile.has(file)).length > 1;
  const isDefinedOutside = context.units.some(({ tree }) =>
    tree.source.definitions.some((macro) => macro.name === name && !byFile.has(macro.nameToken.file)),
  );
  const places =
    isDefinedOutside || (words.some(definesMacro) && context.units.some(meet))
      ? context.units
          .filter(({ tree }) => tree.source.files.some((file) => byFile.has(file)))
          .map(({ tree }) => lexFile(tree.source.file, 'c')[0])
      : [...byFile.values()].map(([first]) => unconditionalPlaceBefore(first));
  for (const place of places)
    context
      .change(place, `undefine the reference's '${name}'`)
      .insertBefore(lineStartBefore(place), `#undef ${name}\n`);
}

/** The start of the word's line, or of the outermost conditional around it other than an include guard. */
function unconditionalPlaceBefore({ token, position, directive }: Word): Span {
  const directives = directivesOf(token.file);
  const [test, definition] = directives;
  const guard =
    test?.name === 'ifndef' &&
    definition?.name === 'define' &&
    definition.tokens[0]?.text === test.tokens[0]?.text &&
    test.tokens[0]?.text !== token.text
      ? test
      : undefined;
  const open = [];
  for (const each of directives) {
    if (each.start > token.start) break;
    if (/^if(n?def)?$/.test(each.name)) open.push(each);
    else if (each.name === 'endif') open.pop();
  }
  const line = lexFile(token.file, 'c').findLast(({ startsLine }, index) => startsLine && index <= position);
  return open.find((each) => each !== guard) ?? directive ?? line ?? token;
}

function undefineAfterAssert(context: Context, name: string): void {
  const words = wordsSpelled(context, name);
  const readers = context.units.filter(
    (unit) => words.some(({ token }) => unit.tree.source.files.includes(token.file)) && includes(unit, 'assert.h'),
  );
  if (readers.length === 0) return;
  if (words.some(definesMacro)) return renameWord(context, name, 'which <assert.h> defines in Cforall');
  if (!words.some(({ token, position }) => lexFile(token.file, 'c')[position + 1]?.text === '(')) return;
  for (const { directive } of readers
    .flatMap(({ tree }) => tree.source.inclusions)
    .filter((inclusion) => inclusion.name === 'assert.h')) {
    context
      .change(directive, `undefine the '${name}' of <assert.h>`)
      .insertAfter(lineEndAfter(directive), `\n#undef ${name}`);
  }
}

/** The reference defines `true` and `false` with casts, which a condition cannot evaluate. */
function writeTruthAsNumbers(context: Context): void {
  const numbers = new Map([
    ['true', '1'],
    ['false', '0'],
  ]);
  for (const unit of context.units.filter((each) => includes(each, 'stdbool.h'))) {
    for (const token of unit.tree.source.conditionNames) {
      const number = numbers.get(token.text);
      if (
        !number ||
        !context.isEditable(token) ||
        /(defined\W*|ifn?def\s+)$/.test(token.file.text.slice(Math.max(token.start - 16, 0), token.start))
      )
        continue;
      context
        .change(token, `write '${token.text}' as a number for the preprocessor`)
        .replace({ file: token.file, start: token.start, end: token.end }, number);
    }
  }
}
