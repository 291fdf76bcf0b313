// The project's files as tokens, for the fixes that must also reach inactive branches and unused macros.
import { append, directivesOf, lexFile, remembered } from 'cfa-migrate';
import type { Context, Directive, SourceFile, Token } from 'cfa-migrate';

/** A token of a file, with what surrounds it. */
export interface Word {
  readonly token: Token;
  /** Its position in `lexFile`'s list. */
  readonly position: number;
  /** The directive that it is part of. */
  readonly directive: Directive | undefined;
}

export function forEachToken(
  file: SourceFile,
  visit: (token: Token, position: number, directive?: Directive) => void,
): void {
  const directives = directivesOf(file);
  let next = 0;
  lexFile(file, 'c').forEach((token, position) => {
    while (directives[next]?.end <= token.start) next++;
    visit(token, position, directives[next]?.start <= token.start ? directives[next] : undefined);
  });
}

/** The C files of the project. The rest is Cforall already. */
export function cFilesOf(context: Context): SourceFile[] {
  return context.files.filter(({ path }) => !/\.[ch]fa$/.test(path));
}

const indexes = new WeakMap<readonly SourceFile[], Map<string, Word[]>>();

/** Every identifier with this spelling in the project's C files, in the order of each file. */
export function wordsSpelled(context: Context, spelling: string): readonly Word[] {
  const index = remembered(indexes, context.files, () => {
    const words = new Map<string, Word[]>();
    for (const file of cFilesOf(context)) {
      forEachToken(file, (token, position, directive) => {
        if (token.kind === 'identifier') append(words, token.text, { token, position, directive });
      });
    }
    return words;
  });
  return index.get(spelling) ?? [];
}

export const isCondition = (directive: Directive | undefined): boolean =>
  /^(el)?if(n?def)?$/.test(directive?.name ?? '');

export function definesMacro({ token, directive }: Word): boolean {
  return directive?.name === 'define' && directive.tokens[0]?.start === token.start;
}

/** Whether the word is code: in running text, or in a macro's body other than as its parameter. */
export function isCode({ token, directive }: Word): boolean {
  if (!directive) return true;
  const [name, open, ...rest] = directive.tokens;
  if (directive.name !== 'define' || !name || token.start <= name.start) return false;
  if (open.text !== '(' || open.hasSpaceBefore) return true;
  const close = rest.findIndex(({ text }) => text === ')');
  return !rest.slice(0, close).some(({ text }) => text === token.text);
}

/** A name like `base` that no file of the project spells, no system header declares and `taken` does not hold. */
export function unusedName(context: Context, base: string, taken: readonly string[] = []): string {
  for (let suffix = 2; ; suffix++) {
    const name = `${base}${/\d$/.test(base) ? '_' : ''}${suffix}`;
    const isDeclared = context.units.some((unit) => unit.lookUp(name).length > 0 || unit.tree.source.macros.has(name));
    if (!isDeclared && !taken.includes(name) && wordsSpelled(context, name).length === 0) return name;
  }
}

/** Renames a word wherever it is spelled. A macro's name has no symbol to go by. */
export function renameWord(context: Context, spelling: string, why: string): void {
  const words = wordsSpelled(context, spelling).filter(({ directive }) => directive?.name !== 'include');
  const name = unusedName(context, spelling);
  const change = context.change(words[0].token, `rename '${spelling}', ${why}`);
  for (const { token } of words) change.replace(token, name);
}
