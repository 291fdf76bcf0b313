// The commands `cc` and `translate`. Both take gcc's options, so they read their own arguments.
import { mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { UsageError } from '../../project/errors.js';
import { joinWords } from '../../project/shell-words.js';
import { hasOption, readInvocation, wordsOf } from './arguments.js';
import { compile } from './compiler.js';
import { withScratchFolder } from './gcc.js';
import { linkArguments } from './library.js';
import { combineNeeds, type Needs } from './needs.js';
import { refuseOverwritingInput, writeOutput } from './output.js';
import { requiredFlags } from './translate.js';
import { translateAll } from './translation-pool.js';

const compilerHelp = `Usage: cfa-migrate cc [gcc options] FILE...

Compiles and links .cfa, .c and .o files, as gcc does. It acts on -c, -S, -E, -o, -I, -D, -U and the -M options
itself, and passes any other option on to gcc. Use it as: make CC='cfa-migrate cc'
Of its own, it has --jobs N: how many cores to use (default: all).
`;

const translateHelp = `Usage: cfa-migrate translate [options] FILE...

Translates Cforall to self-contained GNU C11, and says how to build the result.
One file goes to standard output. Of several, each NAME.cfa becomes NAME.cfa.c beside it.

Options:
  -o FILE     write the one result there
  --out DIR   write each NAME.cfa.c there
  -I, -D, -U  as for gcc
  --jobs N    how many cores to use (default: all)
`;

export async function runCompiler(args: readonly string[]): Promise<number> {
  if (args.length === 0) throw new UsageError("no input files; see 'cfa-migrate cc --help'");
  if (!args.includes('--help') && !args.includes('-h')) return compile(readInvocation(args));
  process.stdout.write(compilerHelp);
  return 0;
}

export async function runTranslate(args: readonly string[]): Promise<number> {
  const words = args.flatMap((word) => (word.startsWith('--out=') ? ['--out', word.slice('--out='.length)] : word));
  const folderIndex = words.indexOf('--out');
  const folder = folderIndex < 0 ? undefined : words.splice(folderIndex, 2)[1];
  const invocation = readInvocation(words);
  if (hasOption(invocation, '--help', '-h')) {
    process.stdout.write(translateHelp);
    return 0;
  }
  const sources = wordsOf(invocation, 'cforall');
  const [other] = wordsOf(invocation, 'input');
  const unknown = wordsOf(invocation, 'other').find((word) => word.startsWith('--'));
  if (unknown !== undefined) throw new UsageError(`unknown option '${unknown}'; see 'cfa-migrate translate --help'`);
  if (other !== undefined) throw new UsageError(`${other} is not a Cforall file: its name must end in .cfa`);
  if (sources.length === 0) throw new UsageError("no input files; see 'cfa-migrate translate --help'");
  if (invocation.output !== undefined && sources.length > 1)
    throw new UsageError("'-o' takes one input file; use '--out DIR'");
  refuseOverwritingInput(invocation.output, sources);

  const destinations = sources.map((source) => {
    if (folder !== undefined) return join(folder, `${basename(source)}.c`);
    return sources.length > 1 ? `${source}.c` : invocation.output;
  });
  if (new Set(destinations).size < destinations.length) throw new UsageError('two input files have the same name');
  const needs: Needs[] = [];
  let index = 0;
  for await (const { messages, output } of translateAll(sources, invocation)) {
    const destination = destinations[index++];
    process.stderr.write(messages);
    if (!output) continue;
    if (folder !== undefined) mkdirSync(folder, { recursive: true });
    writeOutput(destination, Buffer.from(output.text, 'latin1'));
    needs.push(output.needs);
  }
  if (needs.length < sources.length) return 1;
  await sayHowToBuild(
    destinations.map((path) => path ?? 'FILE.c'),
    combineNeeds(needs),
  );
  return 0;
}

async function sayHowToBuild(paths: readonly string[], needs: Needs): Promise<void> {
  const advice = await withScratchFolder(async (scratch) => {
    const library = await linkArguments(needs, [], scratch);
    const command = ['gcc', ...requiredFlags, ...paths];
    if (!library.some((path) => path.startsWith(scratch))) return joinWords([...command, ...library]);
    return `${joinWords([...command, '-c'])}, and link the objects with cfa-migrate cc`;
  });
  process.stderr.write(`Build with: ${advice}\n`);
}
