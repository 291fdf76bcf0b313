// What a unit needs at link time is written into its object file as a comment, so that a later `cc` that is given only
// objects and archives can find out.
import { readFileSync } from 'node:fs';

export interface Needs {
  /** Parts of the Cforall library, by name. */
  readonly libraries: readonly string[];
  readonly executableStack: boolean;
}

const marker = 'cfa-migrate needs:';
const stackWord = '+stack';

export function needsDirective({ libraries, executableStack }: Needs): string[] {
  const words = executableStack ? [...libraries, stackWord] : libraries;
  return words.length === 0 ? [] : [`#ident "${marker} ${words.join(' ')};"`];
}

/** A file that cannot be read needs nothing: the linker will say what is wrong with it. */
export function needsOfFile(path: string): Needs {
  const words: string[] = [];
  try {
    const bytes = readFileSync(path);
    for (let start = bytes.indexOf(marker); start >= 0; start = bytes.indexOf(marker, start + 1)) {
      const list = /^([\w+ ]*);/.exec(bytes.toString('latin1', start + marker.length, start + 1000))?.[1] ?? '';
      words.push(...(list.match(/\S+/g) ?? []));
    }
  } catch {
    words.length = 0;
  }
  return { libraries: words.filter((word) => word !== stackWord), executableStack: words.includes(stackWord) };
}

export function combineNeeds(all: readonly Needs[]): Needs {
  return {
    libraries: [...new Set(all.flatMap(({ libraries }) => libraries))],
    executableStack: all.some(({ executableStack }) => executableStack),
  };
}
