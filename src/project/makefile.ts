// Writes a Makefile for GNU make that builds a migrated tree.
import { basename, join, relative } from 'node:path';
import { toByteText } from '../source/file.js';
import { packageRoot } from '../source/package-root.js';
import { mapFlagPaths } from './flags.js';
import type { Layout } from './layout.js';
import { isInside } from './paths.js';
import { safeNames, type BuildPlan, type BuildUnit } from './programs.js';
import { joinWords } from './shell-words.js';
import { contentAt, type Content } from './transaction.js';

export interface MakefileOptions {
  /** The Cforall compiler's command. Without it, this tool's `cc`. */
  readonly compiler: readonly string[] | undefined;
  readonly linkFlags: readonly string[];
}

const heading = "# Written by cfa-migrate. To use the reference compiler: make CC='cfa -nodebug -quiet'";
const objectFolder = 'cfa-objects';

/** A project's own Makefile is never replaced: ours then takes another name. */
export function makefileFor(
  layout: Layout,
  plan: BuildPlan,
  headers: readonly string[],
  options: MakefileOptions,
): Content {
  const isForeign = (name: string): boolean => contentAt(join(layout.root, name))?.text.startsWith(heading) === false;
  const name = ['GNUmakefile', 'makefile', 'Makefile'].some(isForeign) ? 'cfa-migrate.mk' : 'Makefile';
  return { path: join(layout.root, name), text: toByteText(makefileText(layout.root, plan, headers, options)) };
}

function makefileText(root: string, plan: BuildPlan, headers: readonly string[], options: MakefileOptions): string {
  const local = (path: string): string =>
    isInside(root, path) ? relative(root, path).replace(/^(?=-|$)/, './') : path;
  const stems = safeNames(plan.units.map((unit) => local(unit.path)));
  const objects = new Map(plan.units.map((unit, index) => [unit, `${objectFolder}/${stems[index]}.o`]));
  const objectsOf = (units: readonly BuildUnit[]): string => units.map((unit) => objects.get(unit)).join(' ');

  const reserved = new Set(['all', 'clean', objectFolder, ...plan.units.map(({ path }) => local(path).split('/')[0])]);
  const products = plan.programs.map(({ name, units }) => ({
    target: reserved.has(name) ? `${name}.bin` : name,
    units,
    recipe: '$(CC) $(LDFLAGS) $^ -o $@ $(LDLIBS)',
  }));
  if (products.length === 0) {
    products.push({ target: `lib${safeNames([basename(root)])[0]}.a`, units: plan.units, recipe: '$(AR) rcs $@ $^' });
  }
  const targets = products.map(({ target }) => target).join(' ');

  const compileRule = (unit: BuildUnit): string => {
    const words = escapeWords([...mapFlagPaths(unit.flags, local), '-c', local(unit.path)]);
    const head = `${objects.get(unit)}: ${prerequisites([local(unit.path)])} $(HEADERS) | ${objectFolder}`;
    return `${head}\n\t$(CC) $(CPPFLAGS) $(CFLAGS) ${words} -o $@`;
  };
  const variables = [
    `CC = ${options.compiler ? inVariable(options.compiler) : ownCompiler()}`,
    'CFLAGS = -O2',
    `LDLIBS = ${inVariable(options.linkFlags)}`,
    `HEADERS = ${prerequisites(headers.map(local))}`,
  ];
  const sections = [
    heading,
    variables.join('\n'),
    '.SUFFIXES:\n.PHONY: all clean',
    `all: ${targets}`,
    ...products.map(({ target, units, recipe }) => `${target}: ${objectsOf(units)}\n\t${recipe}`),
    ...plan.units.map(compileRule),
    `${objectFolder}:\n\tmkdir -p $@`,
    `clean:\n\trm -rf ${objectFolder}\n\trm -f ${targets}`,
  ];
  return `${sections.join('\n\n')}\n`;
}

function ownCompiler(): string {
  const here = inVariable(['node', join(packageRoot, 'bin', 'cfa-migrate.js')]);
  return `$(if $(shell command -v cfa-migrate),cfa-migrate,${here}) cc`;
}

function escapeWords(words: readonly string[]): string {
  // A line end would start a new recipe line, so it is made by the shell instead.
  const quoted = joinWords(words).replace(/\n/g, `'"\${IFS#??}"'`);
  return quoted.replaceAll('$', '$$$$');
}

function inVariable(words: readonly string[]): string {
  return escapeWords(words).replaceAll('#', '\\#');
}

/** make has no way to quote some characters in a prerequisite. Such a file is built, but not watched. */
function prerequisites(paths: readonly string[]): string {
  return paths
    .filter((path) => /^[\w ./+,@\P{ASCII}-]+$/u.test(path))
    .map((path) => path.replaceAll(' ', '\\ '))
    .join(' ');
}
