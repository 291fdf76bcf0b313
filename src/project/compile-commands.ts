// Reads a compilation database, as CMake, bear and Meson write it.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { DiagnosticError } from '../source/diagnostic.js';
import { displayPath } from '../source/format-diagnostic.js';
import { causeOf, errorDiagnostic, UsageError } from './errors.js';
import { meaningfulFlags, meaningOf } from './flags.js';
import { realPathOf } from './paths.js';
import { splitWords } from './shell-words.js';

export interface CompileCommands {
  /** For the real path of each C file, the distinct ways in which it is compiled. */
  readonly flagsByFile: ReadonlyMap<string, readonly (readonly string[])[]>;
  /** The files of entries in other languages. */
  readonly notC: readonly string[];
}

interface Entry {
  readonly file: string;
  readonly directory?: string;
  readonly command?: string;
  readonly arguments?: readonly string[];
}

/** `place` is the database or the folder that holds it. */
export function readCompileCommands(place: string): CompileCommands {
  const path = existsSync(place) && statSync(place).isDirectory() ? join(place, 'compile_commands.json') : place;
  const byMeaning = new Map<string, Map<string, string[]>>();
  const notC = new Set<string>();
  for (const entry of readEntries(path)) {
    const directory = resolve(dirname(path), entry.directory ?? '.');
    const file = realPathOf(resolve(directory, entry.file));
    const words = expandResponseFiles(entry.arguments ?? splitWords(entry.command ?? ''), directory, []);
    if (!compilesAsC(file, words)) {
      notC.add(file);
      continue;
    }
    // A wrapper such as ccache, the compiler and the files are no options, so they drop out here.
    const flags = meaningfulFlags(words, directory);
    byMeaning.set(file, (byMeaning.get(file) ?? new Map<string, string[]>()).set(meaningOf(flags), flags));
  }
  const flagsByFile = new Map([...byMeaning].map(([file, ways]) => [file, [...ways.values()]]));
  return { flagsByFile, notC: [...notC].filter((file) => !flagsByFile.has(file)) };
}

function readEntries(path: string): Entry[] {
  let parsed: unknown;
  try {
    parsed = JSON.parse(readFileSync(path, 'utf8').replace(/^\uFEFF/, ''));
  } catch (error) {
    throw new UsageError(`cannot read ${displayPath(path)}: ${causeOf(error)}`);
  }
  if (!Array.isArray(parsed)) throw new UsageError(`${displayPath(path)} must hold a list of entries`);
  const faulty = parsed.findIndex((entry) => !isEntry(entry));
  if (faulty < 0) return parsed as Entry[];
  throw new UsageError(`entry ${faulty + 1} of ${displayPath(path)} needs a "file", and "arguments" or a "command"`);
}

function isEntry(value: unknown): boolean {
  const { file, directory, command, arguments: words } = (value ?? {}) as Record<string, unknown>;
  const isText = (item: unknown): boolean => typeof item === 'string';
  const hasCommand = words === undefined ? isText(command) : Array.isArray(words) && words.every(isText);
  return isText(file) && isText(directory ?? '') && hasCommand;
}

function expandResponseFiles(words: readonly string[], directory: string, enclosing: readonly string[]): string[] {
  return words.flatMap((word) => {
    if (!word.startsWith('@')) return [word];
    const path = resolve(directory, word.slice(1));
    const failure = (cause: string): DiagnosticError =>
      new DiagnosticError(errorDiagnostic('response-file', `cannot read response file ${displayPath(path)}: ${cause}`));
    if (enclosing.includes(path)) throw failure('it includes itself');
    let text: string;
    try {
      text = readFileSync(path, 'utf8');
    } catch (error) {
      throw failure(causeOf(error));
    }
    return expandResponseFiles(splitWords(text), directory, [...enclosing, path]);
  });
}

function compilesAsC(file: string, words: readonly string[]): boolean {
  const at = words.findLastIndex((word) => word.startsWith('-x'));
  const language = at < 0 ? 'none' : words[at].slice(2) || words[at + 1];
  const firstOption = words.findIndex((word) => word.startsWith('-'));
  const isCxxDriver = words.slice(0, firstOption).some((word) => /\+\+(-[\d.]+)?$/.test(word));
  return /\.c(fa)?$/.test(file) && (language === 'c' || (language === 'none' && !isCxxDriver));
}
