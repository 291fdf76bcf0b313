// Migrates real C projects, builds the results and compares them with gcc's builds of the originals.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { rankByReason, type Report } from '../../src/cli/reports/report.js';
import { displayPath } from '../../src/source/format-diagnostic.js';
import { realProjects, type RealProject } from './projects.js';
import { referenceCompiler, table, tool } from './tools.js';
import { Trial } from './trial.js';

interface Options {
  readonly set: keyof typeof sets;
  readonly only?: string;
  readonly cc: boolean;
  readonly reference?: boolean;
  readonly thorough?: boolean;
  readonly O: string;
}

interface Outcome {
  readonly name: string;
  readonly report: Report | undefined;
  readonly verdicts: ReadonlyMap<string, boolean>;
}

const sets = { compat: ['--only', 'compat/*'], default: [], all: ['--only', '*'] };
const reasonsShown = 25;
/** The reasons which say that a parameter is no output at all. */
const noOutput = /^(in-out|pointer-\w+)$/;

function tryProject(project: RealProject, options: Options): Outcome {
  const [label, choice] = options.only ? ['chosen', ['--only', options.only]] : [options.set, sets[options.set]];
  const trial = new Trial(project, label, choice);
  const verdicts = new Map<string, boolean>();
  const attempt = <Result>(check: string, action: () => Result): Result | undefined => {
    try {
      console.error(`${project.name}: ${check}`);
      verdicts.set(check, true);
      return action();
    } catch (error) {
      console.error((error as Error).message);
      verdicts.set(check, false);
      return undefined;
    }
  };

  const report = attempt('migrates', () => trial.migrate());
  if (report) {
    const diff = report.files.map((file) => (file.diff ? `--- ${file.source}\n${file.diff}` : '')).join('');
    writeFileSync(join(trial.folder, 'migration.diff'), diff);
    console.error(`${project.name}: the result, its diff and its report are in ${displayPath(trial.folder)}`);
    if (options.cc) attempt('cc', () => trial.compareBehaviour([...tool, 'cc'], `-O${options.O}`));
    if (options.reference) attempt('reference', () => trial.compareBehaviour(referenceCompiler, `-O${options.O}`));
    const { client } = project;
    if (client && options.cc) attempt('--public, cc', () => trial.checkClient(client, [...tool, 'cc']));
    if (client && options.reference) attempt('--public, reference', () => trial.checkClient(client, referenceCompiler));
    if (options.thorough) {
      attempt('second run', () => trial.checkSecondRun());
      attempt('git apply', () => trial.checkPatch());
      attempt('round trip', () => trial.checkRoundTrip());
    }
  }
  return { name: project.name, report, verdicts };
}

/** The share of lines that changed, apart from `#include` lines. A replaced line counts once. */
function changedShare({ files }: Report): string {
  const originals = files.filter((file) => file.source !== undefined);
  const count = (hunk: string, mark: string): number =>
    hunk.split('\n').filter((line) => line.startsWith(mark) && !/^.\s*#\s*include\b/.test(line)).length;
  const hunks = originals.flatMap(({ diff }) => diff.split(/^@@.*$/m));
  const changed = hunks.reduce((sum, hunk) => sum + Math.max(count(hunk, '-'), count(hunk, '+')), 0);
  const lines = originals.reduce((sum, file) => sum + file.lines, 0);
  return `${changed} of ${lines} (${((100 * changed) / lines).toFixed(2)}%)`;
}

function verdictTable(outcomes: readonly Outcome[]): string {
  const checks = [...new Set(outcomes.flatMap(({ verdicts }) => [...verdicts.keys()]))];
  const rows = outcomes.map(({ name, report, verdicts }) => [
    name,
    report ? changedShare(report) : '',
    report?.summary.manualEdits ?? '',
    ...checks.map((check) => (verdicts.has(check) ? (verdicts.get(check) ? 'yes' : 'NO') : '')),
  ]);
  return table(['Project', 'Lines changed', 'Manual edits', ...checks], rows);
}

function siteTable(outcomes: readonly Outcome[]): string {
  const all = outcomes.flatMap(({ report }) => report?.codemods ?? []);
  const names = [...new Set(all.filter(({ changes, refusals }) => changes + refusals > 0).map(({ name }) => name))];
  const cell = (report: Report | undefined, name: string): string => {
    const { changes = 0, refusals = 0 } = report?.codemods.find((codemod) => codemod.name === name) ?? {};
    return report ? `${changes} / ${refusals}` : '';
  };
  const rows = names.sort().map((name) => [name, ...outcomes.map(({ report }) => cell(report, name))]);
  return table(['Converted / refused', ...outcomes.map(({ name }) => name)], rows);
}

/** The functions that return outputs now, and those that have outputs but return none. */
function outputTable(outcomes: readonly Outcome[]): string {
  const rows = outcomes.flatMap(({ name, report }) => {
    if (!report) return [];
    const titles = report.changes.filter(({ codemod }) => codemod === 'idioms/tuples').map(({ title }) => title);
    const namesIn = (title: string): string[] => [...title.matchAll(/'(\w+)'/g)].map(([, word]) => word);
    const converted = new Set(titles.flatMap(namesIn));
    const refusals = report.refusals.filter(
      ({ codemod, reason }) => codemod === 'idioms/tuples' && !noOutput.test(reason),
    );
    const refused = new Set(
      refusals.flatMap(
        ({ message }) => /^'(\w+)' keeps|^Return the outputs of '(\w+)'/.exec(message)?.slice(1).filter(Boolean) ?? [],
      ),
    );
    return [[name, converted.size, [...refused].filter((each) => !converted.has(each)).length] as const];
  });
  const total = ['All', ...[1, 2].map((column) => rows.reduce((sum, row) => sum + Number(row[column]), 0))];
  return table(['Functions with outputs', 'Converted', 'Refused'], [...rows, total]);
}

function reasonTable(outcomes: readonly Outcome[]): string {
  const groups = rankByReason(outcomes.flatMap(({ report }) => report?.refusals ?? []));
  const rows = groups.slice(0, reasonsShown).map((group) => [group[0].codemod, group[0].reason, group.length]);
  return table(['Codemod', 'Reason for refusal', 'Sites'], rows);
}

const command = new Command('npm run real-projects --')
  .argument('[names...]', `of ${realProjects.map(({ name }) => name).join(', ')} (default: all)`)
  .addOption(new Option('--set <codemods>', 'which codemods run').choices(Object.keys(sets)).default('default'))
  .option('--only <globs>', 'run just these codemods')
  .option('--no-cc', "do not build with 'cfa-migrate cc'")
  .option('--reference', 'build with the reference compiler, $CFA')
  .option('--thorough', "also check a second run, 'git apply' and 'parse --print'")
  .option('-O <level>', 'the optimization level', '0')
  .parse();
const chosen = command.args.map(
  (name) => realProjects.find((project) => project.name === name) ?? command.error(`no project is named ${name}`),
);
const outcomes = (chosen.length > 0 ? chosen : realProjects).map((project) => tryProject(project, command.opts()));
console.log([verdictTable(outcomes), siteTable(outcomes), outputTable(outcomes), reasonTable(outcomes)].join('\n'));
process.exitCode = outcomes.every(({ verdicts }) => [...verdicts.values()].every(Boolean)) ? 0 : 1;
