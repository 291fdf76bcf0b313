// The grammar of the command line.
import { existsSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { UsageError } from '../project/errors.js';
import { didYouMean } from '../source/nearest.js';
import type { ParseOptions } from './commands/parse.js';
import type { RenameOptions } from './commands/rename.js';
import {
  addCodemodOptions,
  addCompilerOptions,
  addInputOptions,
  addMigrationOutputOptions,
  addOutputOptions,
  addVerificationOptions,
  type Options,
} from './options.js';
import { packageVersion } from './version.js';

const examples = `
Examples:
  cfa-migrate src --dry-run                     preview the migration as a diff
  cfa-migrate src --out cfa --run '{} input'    migrate into cfa/ if old and new behave alike
  cfa-migrate -p build --replace --verify       migrate a CMake project in place

Exit status: 0 done; 1 an error in the sources, a failed verification or a failed --check; 2 a wrong call.`;

export async function runProgram(args: readonly string[]): Promise<number> {
  let status = 0;
  const program = defineProgram(async (outcome) => void (status = await outcome));
  try {
    // gcc spells this one with a single dash.
    await program.parseAsync(
      args.map((arg) => arg.replace(/^-std=/, '--std=')),
      { from: 'user' },
    );
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    throw error;
  }
}

function defineProgram(finish: (status: Promise<number> | number) => Promise<void>): Command {
  const program = new Command('cfa-migrate')
    .description('Migrates legacy C to idiomatic Cforall. Writes a .cfa or .hfa file beside each .c and .h file.')
    .version(packageVersion())
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ outputError: (message, write) => write(`cfa-migrate: ${message}`) })
    .addHelpText('after', examples)
    .argument('[paths...]', 'files and folders to migrate')
    .action(async (paths: string[], options: Options) => {
      rejectMistypedCommand(paths[0], program);
      return finish((await import('./commands/migrate.js')).migrateCommand(paths, options));
    });
  addMigrationOutputOptions(program);
  addCodemodOptions(program);
  addInputOptions(program);
  addVerificationOptions(program);

  const rename = program
    .command('rename')
    .description('rename a symbol in place, across files and macros')
    .argument('<old>')
    .argument('<new>')
    .argument('[paths...]', 'the whole program (default: the current folder)')
    .option('--at <file:line:column>', 'a declaration or use, to pick one of several symbols with the name')
    .action(async (oldName: string, newName: string, paths: string[], options: RenameOptions) =>
      finish((await import('./commands/rename.js')).renameCommand(oldName, newName, paths, options)),
    );
  addOutputOptions(rename);
  addInputOptions(rename);
  addVerificationOptions(rename);

  // These two take gcc's arguments, so `run` hands them over before this grammar is built.
  program.command('translate').argument('<files...>').description('translate Cforall to C');
  program.command('cc').argument('<args...>').description('compile and link .cfa, .c and .o files, as gcc does');

  const parse = program
    .command('parse')
    .description("print a file's syntax tree as JSON")
    .argument('<file>')
    .option('--print', 'print the file from its tree instead')
    .action(async (file: string, options: ParseOptions) =>
      finish((await import('./commands/parse.js')).parseCommand(file, options)),
    );
  addCompilerOptions(parse);

  program
    .command('list')
    .description('list the codemods')
    .action(async () => finish((await import('./commands/describe.js')).listCommand()));
  program
    .command('explain')
    .description('describe a codemod, with an example')
    .argument('<name>')
    .action(async (name: string) => finish((await import('./commands/describe.js')).explainCommand(name)));
  return program;
}

function rejectMistypedCommand(word: string | undefined, program: Command): void {
  if (word === undefined || !/^[a-z]{4,}$/.test(word) || existsSync(word)) return;
  const hint = didYouMean(
    word,
    program.commands.map((command) => command.name()),
  );
  if (hint) throw new UsageError(`no such command, file or folder: ${word}${hint}`);
}
