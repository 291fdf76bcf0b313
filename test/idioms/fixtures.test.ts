// Every folder fixtures/idioms/CODEMOD/CASE holds a C program in src/, what it prints in expected.out, and optionally
// a case.json. A case named trap-... looks convertible, but the obvious rewrite would change what it prints.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { commentsOf } from '../../src/preprocess/lexer.js';
import { packageRoot } from '../../src/source/package-root.js';
import { defaultCodemods, migrated, outputOfC, outputOfMigrated, withIdioms, type Program } from './harness.js';

interface Expectations {
  /** Patterns over the migrated text. */
  readonly must?: readonly string[];
  readonly mustNot?: readonly string[];
  /** Reasons that must be among the refusals. */
  readonly refusals?: readonly string[];
  /** `--only` and its list, for a codemod that is not run by default. */
  readonly args?: readonly string[];
  /** Further sets of `-D` options under which both programs must print the same. */
  readonly flags?: readonly (string | readonly string[])[];
}

const root = join(packageRoot, 'fixtures', 'idioms');
const read = (path: string): string => readFileSync(path, 'latin1');
const squeezed = (text: string): string => text.replace(/\s+/g, ' ').trim();

function programIn(folder: string): Program {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();
  return Object.fromEntries(
    names.filter((name) => statSync(join(folder, name)).isFile()).map((name) => [name, read(join(folder, name))]),
  );
}

async function check(folder: string): Promise<void> {
  const settings = join(folder, 'case.json');
  const expected: Expectations = existsSync(settings) ? JSON.parse(read(settings)) : {};
  const codemods = expected.args ? withIdioms(...expected.args[1].split(',')) : defaultCodemods;
  const program = programIn(join(folder, 'src'));
  const outcome = migrated(program, codemods);

  const text = outcome.files.map((file) => file.text).join('\n');
  for (const pattern of expected.must ?? []) assert.match(text, new RegExp(pattern));
  for (const pattern of expected.mustNot ?? []) assert.doesNotMatch(text, new RegExp(pattern));
  for (const reason of expected.refusals ?? [])
    assert.ok(outcome.reasons.includes(reason), `${reason} is not among ${outcome.reasons}`);
  for (const { original, text: after } of outcome.files) {
    const comments = commentsOf(original).map(({ start, end }) => squeezed(original.text.slice(start, end)));
    assert.deepEqual(
      comments.filter((comment) => !squeezed(text).includes(comment)),
      [],
      after,
    );
  }

  const support = outcome.supportFiles.map(({ path, text }) => [path.split('/').at(-1), text]);
  const again = migrated({ ...outcome.texts, ...Object.fromEntries(support) }, codemods);
  assert.deepEqual(
    again.changes.map(({ title }) => title),
    [],
    'a second run must change nothing',
  );

  assert.equal(await outputOfMigrated(outcome), read(join(folder, 'expected.out')), text);
  for (const set of expected.flags ?? []) {
    const flags = [set].flat().flatMap((words) => words.split(' '));
    assert.equal(await outputOfMigrated(outcome, flags), await outputOfC(program, flags), text);
  }
}

for (const codemod of readdirSync(root).sort()) {
  describe(`idioms/${codemod}`, { concurrency: 2 }, () => {
    for (const name of readdirSync(join(root, codemod)).sort())
      test(`${codemod}/${name}`, () => check(join(root, codemod, name)));
  });
}
