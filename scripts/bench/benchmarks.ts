import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import glob from 'fast-glob';
import { joinWords } from '../../src/project/shell-words.js';
import { fetchProject, fetchSqlite } from '../real-projects/fetch.js';
import { luaScripts, realProjects } from '../real-projects/projects.js';
import { emptyFolder, referenceCompiler, succeed, tool } from '../real-projects/tools.js';
import { make, Trial } from '../real-projects/trial.js';
import { benchFolder, isInstalled, measure, type Measurement } from './measure.js';
import { inMain, resolutionPrograms, writeProgram, type Shape } from './programs.js';

export interface Row {
  readonly title: string;
  readonly ours: Measurement;
  readonly yardstick?: { readonly name: string; readonly measurement: Measurement };
  /** The most that our time may be, as a multiple of the yardstick's. */
  readonly mostRatio?: number;
  readonly mostMegabytes?: number;
}

const [lua] = realProjects.filter(({ name }) => name === 'lua');
const dryRun = [...tool, '.', '--dry-run', '--no-config'];

function compared(title: string, name: string, [ours, measurement]: readonly Measurement[], mostRatio?: number): Row {
  return { title, ours, yardstick: { name, measurement }, mostRatio };
}

function folderWith(name: string, files: Readonly<Record<string, string>>): string {
  const folder = emptyFolder(join(benchFolder, name));
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
  return folder;
}

let luaTrial: Trial | undefined;
function migratedLua(): Trial {
  if (!luaTrial) (luaTrial = new Trial(lua, 'bench', [])).migrate();
  return luaTrial;
}

function preview(): Row[] {
  const cwd = fetchProject(lua);
  const files = glob.sync('*.c', { cwd });
  const patch = join(
    folderWith('preview', { 'a.cocci': '@@\nexpression e;\n@@\n- free(e);\n+ release(e);\n' }),
    'a.cocci',
  );
  const others = [
    ['gcc', '-fsyntax-only', ...lua.flags, ...files],
    ['clang-tidy', '--quiet', '--checks=-*,readability-redundant-control-flow', ...files, '--', ...lua.flags],
    ['spatch', '--very-quiet', '--sp-file', patch, ...files],
  ].filter(([program]) => isInstalled(program));
  const [ours, ...theirs] = measure(
    [[...dryRun, ...lua.flags], ...others].map((words) => ({ words, cwd })),
    3,
  );
  return others.map(([name], index) =>
    compared('Dry run of Lua', name, [ours, theirs[index]], index === 0 ? 3 : undefined),
  );
}

function startUp(): Row[] {
  const text =
    '#include <stdio.h>\n\nint main(void) {\n  int i;\n  for (i = 0; i < 3; i++)\n    printf("%d\\n", i);\n}\n';
  const cwd = folderWith('one-file', { 'one.c': text });
  const commands = [
    [...tool, 'one.c', '--no-config'],
    [process.execPath, '-e', '0'],
  ];
  return [
    compared(
      'Migration of one file',
      'node -e 0',
      measure(
        commands.map((words) => ({ words, cwd })),
        9,
      ),
      10,
    ),
  ];
}

function translation(): Row[] {
  const files = glob.sync('*.cfa', { cwd: migratedLua().migrated, absolute: true });
  const cwd = folderWith('translation', {});
  const ours = { words: [...tool, 'translate', ...lua.flags, ...files], cwd };
  const title = 'Translation of migrated Lua';
  if (!isInstalled(referenceCompiler[0])) return [{ title, ours: measure([ours], 1)[0] }];
  // The reference translates only one file at a time.
  const each = `for file; do ${joinWords([...referenceCompiler, '-w', '-CFA', ...lua.flags])} "$file" > c || exit; done`;
  const theirs = { words: ['sh', '-c', each, 'sh', ...files], cwd };
  return [compared(title, 'reference', measure([ours, theirs], 1), 1 / 10)];
}

function helloWorld(): Row[] {
  const cwd = folderWith('hello', { 'hello.cfa': '#include <fstream.hfa>\nint main() { sout | "Hello" | 42; }\n' });
  const compilers = [[...tool, 'cc'], ...(isInstalled(referenceCompiler[0]) ? [referenceCompiler] : [])];
  const times = measure(
    compilers.map((compiler) => ({ words: [...compiler, 'hello.cfa', '-o', 'hello'], cwd })),
    3,
  );
  const title = 'Build of hello world with fstream.hfa';
  return [times.length > 1 ? compared(title, 'reference', times, 1 / 3) : { title, ours: times[0] }];
}

function resolution(): Row[] {
  return Object.entries(resolutionPrograms).map(([title, text]) => {
    const cwd = folderWith('resolution', { 'hard.cfa': text, 'hello.cfa': inMain('printf("Hello\\n");') });
    const commands = ['hard.cfa', 'hello.cfa'].map((file) => ({ words: [...tool, 'translate', file], cwd }));
    return compared(`Translation of ${title}`, 'hello world', measure(commands, 3), 2);
  });
}

function scaling(): Row[] {
  const base: Shape = { files: 10, functionsPerFile: 5, blocksPerFunction: 10 };
  const shapes = [base, { ...base, files: 100 }, { ...base, blocksPerFunction: 100 }];
  const commands = shapes.map((shape, index) => {
    const cwd = join(benchFolder, `scaling-${index}`);
    writeProgram(cwd, shape);
    return { words: dryRun, cwd };
  });
  const [small, moreFiles, longerFunctions] = measure(commands, 1);
  return [
    compared('Ten times the files', 'a tenth', [moreFiles, small], 12),
    compared('Functions ten times as long', 'a tenth', [longerFunctions, small], 12),
  ];
}

function millionLines(): Row[] {
  const cwd = join(benchFolder, 'million');
  const lines = writeProgram(cwd, { files: 580, functionsPerFile: 10, blocksPerFunction: 10 });
  const title = `Dry run of ${lines.toLocaleString('en')} lines`;
  return [{ title, ours: measure([{ words: dryRun, cwd }], 1)[0], mostMegabytes: 4096 }];
}

function sqlite(): Row[] {
  const cwd = folderWith('sqlite', {});
  cpSync(fetchSqlite(), join(cwd, 'c'), { recursive: true });
  cpSync(join(import.meta.dirname, 'sqlite-driver.c'), join(cwd, 'c', 'driver.c'));
  const [ours] = measure([{ words: [...tool, 'c', '--public', 'sqlite3.h', '--out', 'cfa', '--no-config'], cwd }], 1);
  const answers = (compiler: readonly string[], pattern: string): string => {
    succeed('building SQLite', [...compiler, '-w', ...glob.sync(pattern, { cwd }), '-o', 'driver', '-lm'], { cwd });
    return succeed('the queries', ['./driver'], { cwd });
  };
  if (answers([...tool, 'cc'], 'cfa/*.cfa') !== answers(['gcc'], 'c/*.c'))
    throw new Error('SQLite answers differently');
  return [{ title: 'Migration of sqlite3.c (same answers)', ours, mostMegabytes: 2048 }];
}

function runTime(): Row[] {
  const trial = migratedLua();
  make(trial.migrated, [...tool, 'cc'], '-O2');
  const folders = [trial.migrated, trial.buildOriginal('-O2')];
  const commands = folders.map((folder) => ({
    words: [join(folder, 'lua'), join(luaScripts, 'tables.lua'), '500000'],
  }));
  return [compared('Migrated Lua, built by cc -O2', 'gcc -O2', measure(commands, 9), 1.03)];
}

export const benchmarks: Readonly<Record<string, () => Row[]>> = {
  preview,
  'start-up': startUp,
  translation,
  hello: helloWorld,
  resolution,
  scaling,
  'run-time': runTime,
  sqlite,
  million: millionLines,
};
