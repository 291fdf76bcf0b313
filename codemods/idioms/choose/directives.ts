import { directivesOf, remembered, writtenAt, type Directive, type SourceFile, type Token } from 'cfa-migrate';

/** The directives in the text between two tokens of one file. */
export function directivesBetween(after: Token, before: Token): Directive[] {
  const [{ file, start }, { start: end }] = [writtenAt(after), writtenAt(before)];
  const all = directivesOf(file);
  let [low, high] = [0, all.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (all[middle].start < start) low = middle + 1;
    else high = middle;
  }
  const between: Directive[] = [];
  while (low < all.length && all[low].start < end) between.push(all[low++]);
  return between;
}

export function isConditional({ name }: Directive): boolean {
  return /^(?:if|el|endif)/.test(name);
}

const directivesByName = new WeakMap<readonly SourceFile[], Map<string, Directive[]>>();

/** The directives, active or not, that define, undefine or test a name. */
export function directivesAbout(name: string, files: readonly SourceFile[]): readonly Directive[] {
  const index = remembered(directivesByName, files, () => {
    const byName = new Map<string, Directive[]>();
    for (const directive of files.flatMap((file) => directivesOf(file))) {
      const tokens = directive.name === 'define' ? directive.tokens.slice(0, 1) : directive.tokens;
      if (directive.name === 'error' || directive.name === 'warning') continue;
      for (const { text } of tokens) remembered(byName, text, () => []).push(directive);
    }
    return byName;
  });
  return index.get(name) ?? [];
}
