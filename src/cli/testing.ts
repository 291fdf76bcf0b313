// The fixture tester, which authors of codemods import as 'cfa-migrate/testing'. Beyond the expected text, it checks
// what every codemod promises: no comment is lost, and a second run changes nothing.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { compatCodemods } from '../../codemods/compat/index.js';
import { commentsOf } from '../preprocess/lexer.js';
import type { Codemod } from '../rewrite/codemod.js';
import { migrate, type MigrationResult } from '../rewrite/engine.js';
import { textIn } from '../rewrite/spans.js';
import { dialectOf, SourceFile, toByteText, toDisplayText } from '../source/file.js';
import { SourceStore } from '../source/store.js';

export interface Fixture {
  readonly input: string;
  /** By default the input, with no change. */
  readonly output?: string;
  /** The input's file name, by default `input.c`. Its folder is where quoted includes are looked for. */
  readonly path?: string;
  /** Whether C is rewritten as C. Otherwise the compat codemods run first. */
  readonly keepC?: boolean;
  /** The reasons of the codemod's refusals, in the order of the text. By default they are not checked. */
  readonly refusals?: readonly string[];
}

function run(codemod: Codemod, file: SourceFile, keepC: boolean): { result: MigrationResult; output: SourceFile } {
  const store = new SourceStore();
  const codemods = [...compatCodemods.filter(({ name }) => name !== codemod.name), codemod];
  const units = [{ file: store.add(file), configuration: { flags: [] } }];
  const result = migrate({ store, units, codemods, keepC, isEditable: () => false });
  const problems = [...result.diagnostics, ...result.manualEdits.filter(({ reason }) => reason === 'not-cforall')];
  const lines = problems.map(({ span, message }) =>
    span ? `${span.file.path}:${span.file.lineAt(span.start)}: ${message}` : message,
  );
  assert.equal(problems.length, 0, lines.join('\n'));
  const [{ path, text }] = result.files;
  return { result, output: new SourceFile(path, resolve(path), text, false) };
}

/** Throws an `AssertionError` unless the codemod turns the input into the output. */
export function checkCodemod(codemod: Codemod, fixture: Fixture): void {
  const { input, output: expected = input, path = 'input.c', keepC = false, refusals } = fixture;
  const file = new SourceFile(path, resolve(path), toByteText(input), false);
  const { result, output } = run(codemod, file, keepC);
  assert.equal(toDisplayText(output.text), expected);
  const reasons = result.refusals.filter((each) => each.codemod === codemod.name).map(({ reason }) => reason);
  if (refusals) assert.deepEqual(reasons, refusals);
  const kept = new Set(commentsOf(output).map(textIn));
  assert.deepEqual(
    commentsOf(file)
      .map(textIn)
      .filter((comment) => !kept.has(comment)),
    [],
    'comments were lost',
  );
  assert.equal(run(codemod, output, keepC).output.text, output.text, 'a second run changed the result');
}

/**
 * Defines a node:test for each `NAME.input.c` or `NAME.input.cfa` in the folder. `NAME.output.c` expects C kept as C,
 * and `NAME.output.cfa` a migration. With neither, the codemod must change nothing.
 */
export function testFixtures(codemod: Codemod, folder: string | URL): void {
  const root = folder instanceof URL ? fileURLToPath(folder) : folder;
  const inputs = readdirSync(root).filter((name) => /\.input\.c(fa)?$/.test(name));
  assert.notEqual(inputs.length, 0, `${root} holds no NAME.input.c`);
  for (const path of inputs.sort().map((name) => join(root, name))) {
    const stem = path.replace(/\.input\.c(fa)?$/, '');
    const expected = [`${stem}.output.c`, `${stem}.output.cfa`].find((each) => existsSync(each)) ?? path;
    const [input, output] = [path, expected].map((each) => readFileSync(each, 'utf8'));
    test(`${codemod.name}: ${basename(stem)}`, () =>
      checkCodemod(codemod, { input, output, path, keepC: dialectOf(expected) === 'c' }));
  }
}
