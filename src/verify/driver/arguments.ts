// gcc's command line, read just far enough to find the Cforall files and to know which options are for which step.
import { availableParallelism } from 'node:os';
import { UsageError } from '../../project/errors.js';
import { meaningfulFlags } from '../../project/flags.js';

export type Stage = 'dependencies' | 'preprocess' | 'check' | 'assemble' | 'compile' | 'link';

/** An input file, or an option with its value. */
export interface Argument {
  readonly role: 'cforall' | 'input' | 'output' | 'stage' | 'preprocessor' | 'linker' | 'language' | 'other';
  readonly words: readonly string[];
}

export interface Invocation {
  /** Where to stop. */
  readonly stage: Stage;
  readonly arguments: readonly Argument[];
  readonly output: string | undefined;
  /** The flags for our preprocessor. */
  readonly flags: readonly string[];
  /** From our own `--jobs`. */
  readonly jobs: number;
}

/** The earliest stage wins. */
const stageOptions: readonly (readonly [string, Stage])[] = [
  ['-M', 'dependencies'],
  ['-MM', 'dependencies'],
  ['-E', 'preprocess'],
  ['-fsyntax-only', 'check'],
  ['-S', 'assemble'],
  ['-c', 'compile'],
];

const optionsWithValue = new Set(
  `-o -x -I -D -U -L -l -T -u -z -e -B -MF -MT -MQ -isystem -iquote -idirafter -include -imacros -isysroot -Xlinker
   -Xassembler -Xpreprocessor --param -aux-info -dumpbase -dumpdir`.split(/\s+/),
);

/** The reference compiler's own options, which mean nothing here. */
const referenceOption = /^-(no)?(debug|quiet)$/;

export function readInvocation(args: readonly string[]): Invocation {
  const list: Argument[] = [];
  let jobs = availableParallelism();
  for (let index = 0; index < args.length; index++) {
    const word = args[index];
    if (referenceOption.test(word)) continue;
    if (word === '--jobs' || word.startsWith('--jobs=')) {
      jobs = parseJobs(word === '--jobs' ? (args[++index] ?? '') : word.slice('--jobs='.length));
      continue;
    }
    if (optionsWithValue.has(word) && index === args.length - 1) throw new UsageError(`'${word}' needs a value`);
    list.push({ role: roleOf(word), words: optionsWithValue.has(word) ? [word, args[++index]] : [word] });
  }
  const stage = stageOptions.find(([option]) => list.some(({ words }) => words[0] === option))?.[1] ?? 'link';
  const invocation = { stage, arguments: list, output: undefined, jobs, flags: meaningfulFlags(args, '.') };
  return { ...invocation, output: valuesOf(invocation, '-o').at(-1) };
}

export function parseJobs(value: string): number {
  if (/^[1-9]\d{0,3}$/.test(value)) return Number(value);
  throw new UsageError(`--jobs needs a positive number, not '${value}'`);
}

function roleOf(word: string): Argument['role'] {
  if (word === '-' || !word.startsWith('-')) return /\.[ch]fa$/.test(word) ? 'cforall' : 'input';
  if (word.startsWith('-o')) return 'output';
  if (stageOptions.some(([option]) => option === word)) return 'stage';
  if (/^-([IDUM]|P$|i(system|quote|dirafter|nclude|macros)|Wp,|Xpreprocessor)/.test(word)) return 'preprocessor';
  if (/^-([lL]|Wl,|Xlinker|[Tuze]$)/.test(word)) return 'linker';
  return /^-(x|-?std=|ansi$|pedantic|trigraphs$)/.test(word) ? 'language' : 'other';
}

export function wordsOf(invocation: Invocation, ...roles: Argument['role'][]): string[] {
  return invocation.arguments.flatMap(({ role, words }) => (roles.includes(role) ? words : []));
}

export function hasOption(invocation: Invocation, ...options: string[]): boolean {
  return invocation.arguments.some(({ words }) => options.includes(words[0]));
}

/** Whether they are joined to the option or follow it. */
export function valuesOf(invocation: Invocation, option: string): string[] {
  return invocation.arguments
    .filter(({ words }) => words[0].startsWith(option))
    .map(({ words }) => words[1] ?? words[0].slice(option.length));
}
