// One project's migration and the checks on it. Each check throws when it fails.
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import glob from 'fast-glob';
import type { Report } from '../../src/cli/reports/report.js';
import { joinWords } from '../../src/project/shell-words.js';
import { cacheFolder, fetchProject } from './fetch.js';
import { luaScripts, type RealProject } from './projects.js';
import { emptyFolder, succeed, tool } from './tools.js';

export class Trial {
  readonly sources: string;
  /** Holds the result in `cfa`, and `report.json`, for a person to look at afterwards. */
  readonly folder: string;
  readonly migrated: string;
  private readonly args: readonly string[];

  constructor(
    private readonly project: RealProject,
    label: string,
    choice: readonly string[],
  ) {
    this.sources = fetchProject(project);
    this.folder = emptyFolder(join(cacheFolder, label, project.name));
    this.migrated = join(this.folder, 'cfa');
    this.args = [...project.flags, ...choice, '--no-config'];
  }

  migrate(): Report {
    const report = join(this.folder, 'report.json');
    const output = ['--out', this.migrated, '--makefile', '--report-file', report];
    succeed('the migration', [...tool, '.', ...this.args, ...output], { cwd: this.sources });
    return JSON.parse(readFileSync(report, 'utf8')) as Report;
  }

  /** Builds the result through its Makefile, and compares it with gcc's build of the original. */
  compareBehaviour(compiler: readonly string[], optimization: string): void {
    const original = this.buildOriginal(optimization);
    succeed('make clean', ['make', 'clean'], { cwd: this.migrated });
    make(this.migrated, compiler, optimization);
    this.compareOutputs(original, this.migrated);
  }

  /** Migrates all but the client, and links the result with gcc's object of the client. */
  checkClient({ source, header }: NonNullable<RealProject['client']>, compiler: readonly string[]): void {
    const folder = emptyFolder(join(this.folder, 'public'));
    const library = glob.sync('**/*.c', { cwd: this.sources, ignore: [source] });
    const options = [...this.args, '--public', header, '--out', folder];
    succeed('the migration', [...tool, ...library, header, ...options], { cwd: this.sources });
    const object = join(folder, 'client.o');
    succeed('compiling the client', ['gcc', '-w', ...this.project.flags, '-c', source, '-o', object], {
      cwd: this.sources,
    });
    const units = glob.sync('**/*.cfa', { cwd: folder });
    const program = ['-o', basename(source, '.c'), '-lm'];
    succeed('linking the client', [...compiler, '-w', ...this.project.flags, ...units, object, ...program], {
      cwd: folder,
    });
    this.compareOutputs(this.buildOriginal('-O0'), folder);
  }

  private compareOutputs(original: string, migrated: string): void {
    for (const script of this.project.checks) {
      const expected = this.outputOf(script, original);
      if (expected !== this.outputOf(script, migrated)) throw new Error(`the output differs: ${script}`);
    }
  }

  checkSecondRun(): void {
    const patch = succeed('the second run', [...tool, '.', ...this.args, '--dry-run'], { cwd: this.migrated });
    if (patch !== '') throw new Error(`a second run changes:\n${patch.split('\n').slice(0, 30).join('\n')}`);
  }

  checkPatch(): void {
    const cwd = join(this.folder, 'patched');
    cpSync(this.sources, cwd, { recursive: true, dereference: true });
    succeed('git init', ['git', 'init', '--quiet'], { cwd });
    const patch = succeed('the dry run', [...tool, '.', ...this.args, '--dry-run'], { cwd });
    succeed('git apply', ['git', 'apply', '--whitespace=nowarn'], { cwd, input: Buffer.from(patch, 'latin1') });
    for (const file of glob.sync('**/*.[ch]fa', { cwd: this.migrated })) {
      const isSame = readFileSync(join(cwd, file)).equals(readFileSync(join(this.migrated, file)));
      if (!isSame) throw new Error(`the patch gives another ${file}`);
    }
    rmSync(cwd, { recursive: true });
  }

  checkRoundTrip(): void {
    for (const file of glob.sync('**/*.[ch]', { cwd: this.sources })) {
      const printed = succeed('parse', [...tool, 'parse', '--print', ...this.project.flags, file], {
        cwd: this.sources,
      });
      if (printed !== readFileSync(join(this.sources, file), 'latin1'))
        throw new Error(`parse --print changes ${file}`);
    }
  }

  /** gcc builds the untouched C by the same rules, with its file names put back. */
  buildOriginal(optimization: string): string {
    const folder = join(this.folder, 'c');
    cpSync(this.sources, folder, { recursive: true, dereference: true, preserveTimestamps: true });
    const rules = readFileSync(join(this.migrated, 'Makefile'), 'utf8').replace(/(\.[ch])fa\b/g, '$1');
    const overrides = ['CC=gcc', `CFLAGS=-w ${optimization}`, 'HEADERS='];
    succeed('building the original', ['make', '-s', `-j${availableParallelism()}`, '-f', '-', ...overrides], {
      cwd: folder,
      input: rules,
    });
    return folder;
  }

  private outputOf(script: string, programs: string): string {
    const env = { ...process.env, BIN: programs, SOURCES: this.sources, SCRIPTS: luaScripts };
    return succeed(script, ['sh', '-ec', script], {
      cwd: emptyFolder(join(this.folder, 'run')),
      env,
      timeout: 120_000,
    });
  }
}

export function make(cwd: string, compiler: readonly string[], optimization: string): void {
  const overrides = [`CC=${joinWords(compiler)}`, `CFLAGS=-w ${optimization}`];
  succeed('the build', ['make', '-s', '-k', `-j${availableParallelism()}`, ...overrides], { cwd });
}
