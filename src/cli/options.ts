// The options of the command line, as commander hands them over.
import { Option, type Command } from 'commander';
import { UsageError } from '../project/errors.js';
import { meaningfulFlags } from '../project/flags.js';
import { splitWords } from '../project/shell-words.js';
import { didYouMean } from '../source/nearest.js';
import { parseJobs } from '../verify/driver/arguments.js';
import { reportFormats, type ReportFormat } from './reports/report.js';

export interface CompilerOptions {
  /** From `-I`, `-D`, `-U`, `--std` and `--cflags`, in the order given. */
  readonly flags?: readonly string[];
}

export interface InputOptions extends CompilerOptions {
  readonly compileCommands?: string;
  readonly exclude?: readonly string[];
  readonly public?: readonly string[];
  /** False for `--no-config`. */
  readonly config?: string | false;
}

export interface CodemodOptions {
  readonly only?: readonly string[];
  readonly enable?: readonly string[];
  readonly skip?: readonly string[];
  readonly transform?: readonly string[];
  readonly keepC?: boolean;
  readonly without?: readonly string[];
  readonly interactive?: boolean;
}

export interface OutputOptions {
  readonly out?: string;
  readonly replace?: boolean;
  readonly force?: boolean;
  readonly dryRun?: boolean;
  readonly check?: boolean;
  readonly makefile?: boolean;
  readonly report?: ReportFormat;
  readonly reportFile?: string;
  readonly quiet?: boolean;
}

export interface VerificationOptions {
  readonly verify?: boolean;
  readonly run?: readonly string[];
  readonly compiler?: string;
  /** From `-l` and `-L`. */
  readonly linkFlags?: readonly string[];
  readonly jobs?: number;
}

export type Options = InputOptions & CodemodOptions & OutputOptions & VerificationOptions;

const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];
const commaSeparated = (value: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...(value.match(/(?:\{[^}]*\}|[^,\s])+/g) ?? [value]),
];

export function addCompilerOptions(command: Command): void {
  const add = (usage: string, description: string, words: (value: string) => string[]): void =>
    addToList(command, 'flags', new Option(usage, description), (value) => meaningfulFlags(words(value), '.'));
  command.optionsGroup('Compiler flags:');
  add('-I <dir>', 'search this folder for headers', (value) => ['-I', value]);
  add('-D <name[=value]>', 'define a macro', (value) => ['-D', value]);
  add('-U <name>', 'undefine a macro', (value) => ['-U', value]);
  add('--std <standard>', 'read the C as this standard, such as gnu89', (value) => [`-std=${value}`]);
  add('--cflags <flags>', "further gcc options, such as '-include config.h -pthread'", splitWords);
}

export function addInputOptions(command: Command): void {
  addCompilerOptions(command);
  command
    .option('-p, --compile-commands <dir>', "take the files and their flags from this folder's compile_commands.json")
    .optionsGroup('Inputs:')
    .option('--exclude <glob>', 'leave out these files and folders', repeated)
    .option('--public <glob>', 'headers whose interface must stay callable from C', commaSeparated)
    .option('--config <file>', 'read this file instead of the nearest cfa-migrate.json')
    .option('--no-config', 'read no configuration file');
}

export function addCodemodOptions(command: Command): void {
  command
    .optionsGroup('Codemods:')
    .option('--only <globs>', "run just these, such as 'compat/*,idioms/streams'", commaSeparated)
    .option('--enable <globs>', 'run these as well as the default ones', commaSeparated)
    .option('--skip <globs>', 'do not run these', commaSeparated)
    .option('-t, --transform <file>', 'add your own codemod, in JavaScript or TypeScript', repeated)
    .option('--keep-c', 'rewrite C as C, with your own codemods only')
    .option('--without <id>', 'leave out one change set, by the id that a report gives it', repeated)
    .addOption(new Option('-i, --interactive', 'accept or skip each change set').conflicts('check'));
}

export function addOutputOptions(command: Command): void {
  command
    .optionsGroup('Output:')
    .option('-o, --out <dir>', 'write a complete tree there, and nothing among the sources')
    .option('-f, --force', 'overwrite files that exist')
    .option('-n, --dry-run', 'write nothing; print a diff that git apply takes')
    .addOption(
      new Option('--report <format>', `what changed and what was refused: ${reportFormats.join(', ')}`).argParser(
        parseFormat,
      ),
    )
    .option('--report-file <file>', 'write the report there; its extension implies the format')
    .option('-q, --quiet', 'print no summary');
}

export function addMigrationOutputOptions(command: Command): void {
  addOutputOptions(command);
  command
    .addOption(new Option('--replace', 'remove the originals, once everything is written').conflicts('out'))
    .option('--check', 'write nothing; exit with 1 if there is something to change')
    .option('--makefile', 'also write a Makefile that builds the result');
}

export function addVerificationOptions(command: Command): void {
  command
    .optionsGroup('Verification:')
    .option('--verify', 'build the result first, and write it only if that works')
    .option('--run <command>', 'also compare the old and the new program; {} stands for it', repeated)
    .option('--compiler <command>', "build with this Cforall compiler, such as cfa, instead of 'cfa-migrate cc'")
    .option('-j, --jobs <count>', 'how many cores to use (default: all)', parseJobs);
  addToList(command, 'linkFlags', new Option('-l <library>', 'link with this library'), (value) => [`-l${value}`]);
  addToList(command, 'linkFlags', new Option('-L <dir>', 'search this folder for libraries'), (value) => [
    `-L${value}`,
  ]);
}

/** Gathers several options in one list, as their order among each other matters. */
function addToList(command: Command, key: string, option: Option, itemsOf: (value: string) => string[]): void {
  command.addOption(option).on(`option:${option.name()}`, (value: string) => {
    const earlier = (command.getOptionValue(key) as string[] | undefined) ?? [];
    command.setOptionValue(key, [...earlier, ...itemsOf(value)]);
  });
}

function parseFormat(value: string): ReportFormat {
  const format = reportFormats.find((candidate) => candidate === value);
  if (format) return format;
  const hint = didYouMean(value, reportFormats) || `; choose from ${reportFormats.join(', ')}`;
  throw new UsageError(`unknown report format '${value}'${hint}`);
}
