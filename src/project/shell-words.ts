/** Splits a command as a POSIX shell would, without expanding or running anything. */
export function splitWords(command: string): string[] {
  const words = command.replace(/\\\r?\n/g, '').match(/(?:'[^']*'|"(?:\\[^]|[^"\\])*"|\\[^]|\S)+/g) ?? [];
  return words.map((word) =>
    word.replace(
      /'([^']*)'|"((?:\\[^]|[^"\\])*)"|\\([^])/g,
      (_, single?: string, double?: string, escaped?: string) =>
        single ?? double?.replace(/\\(["\\$`])/g, '$1') ?? escaped ?? '',
    ),
  );
}

/** A word as a shell must be given it to take it literally. */
export function quoteWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

export function joinWords(words: readonly string[]): string {
  return words.map(quoteWord).join(' ');
}
