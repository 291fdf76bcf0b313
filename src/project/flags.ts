import { resolve } from 'node:path';

const pathOptions = ['-I', '-isystem', '-iquote', '-idirafter', '-include', '-imacros'];
const macroOptions = ['-D', '-U'];

/** Options whose separate value must not be taken for an option of its own. */
const otherOptionsWithValue = new Set([
  '-o',
  '-x',
  '-MF',
  '-MT',
  '-MQ',
  '-Xlinker',
  '-Xassembler',
  '-Xclang',
  '--param',
]);

/** Options that change gcc's predefined macros or what a program means. */
const meaningfulOption =
  /^-(std=.*|ansi|O[0-3sgz]?|Ofast|pthread|nostdinc|trigraphs|m(32|64|arch=.*|(no-)?(sse|ssse|avx|bmi|aes|pclmul|popcnt|fma).*)|f(no-)?((un)?signed-(char|bitfields)|short-(enums|wchar)|wrapv|strict-(aliasing|overflow)|fast-math|common|gnu89-inline|ms-extensions|freestanding|builtin|openmp|pic|PIC))$/;

/** The options among gcc's arguments that decide what a unit means, with their paths resolved against `directory`. */
export function meaningfulFlags(args: readonly string[], directory: string): string[] {
  const words = args.flatMap((word) => (word.startsWith('-Wp,') ? word.split(',').slice(1) : [word]));
  const flags: string[] = [];
  for (let index = 0; index < words.length; index++) {
    const word = words[index];
    const option = [...pathOptions, ...macroOptions].find((name) => word.startsWith(name));
    if (option) {
      const value = word === option ? (words[++index] ?? '') : word.slice(option.length);
      flags.push(option + (pathOptions.includes(option) ? resolve(directory, value) : value));
    } else if (otherOptionsWithValue.has(word)) index++;
    else if (meaningfulOption.test(word)) flags.push(word);
  }
  return flags;
}

/** The option and the path of a flag such as `-Idir`. */
export function splitPathFlag(flag: string): { option: string; path: string } | undefined {
  const option = pathOptions.find((name) => flag.startsWith(name));
  return option === undefined ? undefined : { option, path: flag.slice(option.length) };
}

/** A key that is equal for lists of flags that differ only in repetition and in the order of unrelated macros. */
export function meaningOf(flags: readonly string[]): string {
  const macros = new Map<string, string>();
  const others = new Set<string>();
  for (const flag of flags) {
    const macro = /^-[DU](\w+)/.exec(flag);
    if (macro) macros.set(macro[1], flag.startsWith('-D') && !flag.includes('=') ? `${flag}=1` : flag);
    else {
      // The first of two equal folders counts, but the last of other options.
      if (!splitPathFlag(flag)) others.delete(flag);
      others.add(flag);
    }
  }
  return JSON.stringify([[...macros.values()].sort(), [...others]]);
}

/** The folders that flags add to the search for headers. */
export function includeFolders(flags: readonly string[]): string[] {
  const named = flags.flatMap((flag) => splitPathFlag(flag) ?? []);
  return [...new Set(named.filter(({ option }) => !/^-i(nclude|macros)$/.test(option)).map(({ path }) => path))];
}

/** The flags with each of their paths replaced. */
export function mapFlagPaths(flags: readonly string[], map: (path: string) => string): string[] {
  return flags.map((flag) => {
    const split = splitPathFlag(flag);
    return split ? split.option + map(split.path) : flag;
  });
}
