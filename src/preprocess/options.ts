import { toByteText, type Dialect, type SourceFile } from '../source/file.js';
import { virtualFile } from './cforall-environment.js';

/** A configuration's flags, sorted by what they are for. */
export interface Options {
  /** The flags that decide gcc's predefined macros and include path. */
  readonly gccFlags: readonly string[];
  /** The `-D`, `-U` and `-include` flags, as directives. */
  readonly commandLine: SourceFile;
  valuesOf(option: '-I' | '-iquote' | '-isystem' | '-idirafter'): string[];
}

/** Leaves out the flags that would make gcc load code or write files. */
const affectsProfile =
  /^-(?:-?std=|ansi$|O|m|pthread$|nostdinc$|undef$|-sysroot=|f(?!plugin|dump|opt-info|directives-only|preprocessed))/;
const parsed = new Map<string, Options>();

export function parseOptions(flags: readonly string[], dialect: Dialect): Options {
  const key = [dialect, ...flags].join('\0');
  let options = parsed.get(key);
  if (!options) {
    const valuesOf = (option: string): string[] =>
      flags.filter((flag) => flag.startsWith(option)).map((flag) => flag.slice(option.length));
    const includes = [...valuesOf('-imacros'), ...valuesOf('-include')].map((path) => `#include "${path}"\n`);
    options = {
      gccFlags: (dialect === 'cforall' ? ['-std=gnu11', ...withGnuStandard(flags)] : flags).filter((flag) =>
        affectsProfile.test(flag),
      ),
      commandLine: virtualFile('<command line>', toByteText([...flags.map(toMacroDirective), ...includes].join(''))),
      valuesOf,
    };
    parsed.set(key, options);
  }
  return options;
}

/** Cforall is built on GNU C, so a strict standard becomes the GNU one of its year. */
export function withGnuStandard(flags: readonly string[]): string[] {
  return flags.map((flag) =>
    flag.replace(/^-(ansi|std=iso9899:199(0|409))$/, '-std=c89').replace(/^-std=(c|iso9899:\d\d)(?=\d)/, '-std=gnu'),
  );
}

function toMacroDirective(flag: string): string {
  const [, letter, name, value = '1'] = /^-([DU])([^=\n]*)(?:=(.*))?/.exec(flag) ?? [];
  if (!letter) return '';
  // The empty line keeps a value that ends in a backslash from swallowing the next directive.
  return letter === 'D' ? `#define ${name} ${value}\n\n` : `#undef ${name}\n`;
}
