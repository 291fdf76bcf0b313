// Merges the command line with the configuration file. Lists add up, and for the rest the command line wins.
import { availableParallelism } from 'node:os';
import { basename, dirname, resolve } from 'node:path';
import { readCompileCommands, type CompileCommands } from '../project/compile-commands.js';
import { findConfigFile, readConfigFile, type ConfigFile } from '../project/config-file.js';
import { UsageError } from '../project/errors.js';
import { folderOf } from '../project/find-sources.js';
import { meaningfulFlags } from '../project/flags.js';
import { commonFolder, isInside, realPathOf } from '../project/paths.js';
import type { ProjectOptions } from '../project/project.js';
import { splitWords } from '../project/shell-words.js';
import type { Hints } from '../rewrite/codemod.js';
import type { VerifyOptions } from '../verify/verifier.js';
import type { CodemodChoice } from './choose-codemods.js';
import type { Options } from './options.js';

export interface Settings {
  readonly project: ProjectOptions;
  readonly choice: CodemodChoice;
  readonly hints: Hints | undefined;
  readonly without: readonly string[];
  readonly verification: VerifyOptions;
}

/** `defaultPaths` count if neither the call nor the configuration names any. */
export async function settingsOf(
  paths: readonly string[],
  options: Options,
  defaultPaths: readonly string[] = [],
): Promise<Settings> {
  const path = configPathOf(paths, options);
  const config: ConfigFile = path === undefined ? {} : await readConfigFile(path);
  const home = realPathOf(path === undefined ? '.' : dirname(path));
  const fromHome = (name: string): string => resolve(home, name);
  const globFromHome = (glob: string): string => (glob.replace(/\/$/, '').includes('/') ? fromHome(glob) : glob);
  const both = (configured: readonly string[] = [], given: readonly string[] = []): string[] => [
    ...configured,
    ...given,
  ];

  const databasePath = options.compileCommands ?? (config.compileCommands && fromHome(config.compileCommands));
  const database = databasePath ? readCompileCommands(databasePath) : undefined;
  const candidates = [paths, config.paths?.map(fromHome), database && foldersOf(database), defaultPaths];
  const chosenPaths = candidates.find((candidate) => candidate?.length);
  if (!chosenPaths) throw new UsageError('name the files or folders to migrate; --help lists the options');

  // A folder of results among the sources must not be taken for sources by the next run.
  const out = options.out === undefined ? undefined : realPathOf(options.out);
  const isOutAmongSources = out !== undefined && !chosenPaths.some((chosen) => isInside(out, folderOf(chosen)));
  const linkFlags = [...absoluteLinkFlags(config.linkFlags, home), ...absoluteLinkFlags(options.linkFlags, '.')];
  return {
    project: {
      paths: chosenPaths,
      exclude: both(config.exclude?.map(globFromHome), options.exclude),
      resultFolder: isOutAmongSources ? out : undefined,
      publicHeaders: both(config.public?.map(globFromHome), options.public),
      flags: both(meaningfulFlags(config.flags ?? [], home), options.flags),
      configurations: Object.values(config.configurations ?? {}).map(({ flags = [] }) => meaningfulFlags(flags, home)),
      database,
    },
    choice: {
      only: options.only ?? config.only,
      enable: both(options.only ? [] : config.enable, options.enable),
      skip: both(options.only ? [] : config.skip, options.skip),
      transforms: both(config.transforms?.map(fromHome), options.transform),
      keepC: options.keepC ?? false,
    },
    hints: config.hints,
    without: both(config.without, options.without),
    verification: {
      commands: options.run ?? config.run ?? [],
      compiler: compilerCommand(options.compiler, '.') ?? compilerCommand(config.compiler, home),
      linkFlags: [...linkFlags, '-lm'],
      jobs: options.jobs ?? availableParallelism(),
    },
  };
}

function configPathOf(paths: readonly string[], { config }: Options): string | undefined {
  if (config !== undefined) return config === false ? undefined : config;
  return findConfigFile(paths.length > 0 ? commonFolder(paths.map(folderOf)) : '.');
}

/** The current folder if the database's files lie in it, so that a sibling `include` counts, or else their own. */
function foldersOf(database: CompileCommands): string[] {
  const files = [...database.flagsByFile.keys()];
  if (files.length === 0) throw new UsageError('compile_commands.json lists no C file');
  const common = commonFolder(files.map((file) => dirname(file)));
  return [isInside(process.cwd(), common) ? '.' : common];
}

function absoluteLinkFlags(flags: readonly string[] = [], directory: string): string[] {
  return flags.map((flag) => {
    if (flag.startsWith('-L')) return `-L${resolve(directory, flag.slice(2))}`;
    return flag.startsWith('-') ? flag : resolve(directory, flag);
  });
}

function compilerCommand(text: string | undefined, directory: string): string[] | undefined {
  if (text === undefined) return undefined;
  const [program, ...args] = splitWords(text);
  if (!program) throw new UsageError('--compiler needs a command');
  // The reference's debug library is often not installed, and adds checks that gcc's build of the original lacks.
  const isBareReference = basename(program) === 'cfa' && args.length === 0;
  return [
    program.includes('/') ? resolve(directory, program) : program,
    ...(isBareReference ? ['-nodebug', '-quiet'] : args),
  ];
}
