// Asks about each change set. Questions go to standard error, and answers come from standard input, one a line.
import { readSync } from 'node:fs';
import { diffHunks } from '../project/line-diff.js';
import { optionalChanges, type Migrator } from '../project/migrate-project.js';
import { formatHunks } from '../project/patch.js';
import type { AppliedChange, EditPreview, MigrationResult } from '../rewrite/migration.js';
import { toDisplayText } from '../source/file.js';
import { displayPath, formatPlace } from '../source/format-diagnostic.js';
import { paint, usesColour } from '../source/terminal.js';
import { whenReady } from './thread.js';

const answers = {
  y: 'apply this change',
  n: 'skip this change',
  a: 'apply this change and all later ones',
  d: 'skip this change and all later ones',
  q: 'quit, and write nothing',
};
type Answer = keyof typeof answers;

/** Adds the skipped sets to `excluded`, and returns the migration without them. Nothing, if the user quits. */
export function chooseInteractively(
  first: MigrationResult,
  migrator: Migrator,
  excluded: Set<string>,
): MigrationResult | undefined {
  const decided = new Set<string>();
  let standing: Answer | undefined;
  // Skipping a set may make room for another codemod at that place, which is then a new question.
  for (let result = first; ; result = migrator(excluded)) {
    const open = optionalChanges(result).filter(({ id }) => !decided.has(id));
    const skippedBefore = excluded.size;
    for (const [index, change] of open.entries()) {
      const answer: Answer = standing ?? ask(change, `${index + 1}/${open.length}`);
      if (answer === 'q') return undefined;
      if (answer === 'a' || answer === 'd') standing = answer;
      if (answer === 'n' || answer === 'd') excluded.add(change.id);
      decided.add(change.id);
    }
    if (excluded.size === skippedBefore) return result;
  }
}

function ask(change: AppliedChange, progress: string): Answer {
  const colour = usesColour(process.stderr);
  const heading = `${formatPlace(change.span)}: ${toDisplayText(change.title)} [${change.codemod}]`;
  const edits = change.preview().map((edit) => formatEdit(edit, colour));
  process.stderr.write(`\n${paint(heading, 'bold', colour)}\n${edits.join('')}`);
  for (;;) {
    process.stderr.write(`(${progress}) Apply this change [${Object.keys(answers).join(',')},?]? `);
    // When the answers run out, nothing that was not accepted is applied.
    const letter = readLine()?.trim().toLowerCase().charAt(0) ?? 'd';
    if (letter in answers) return letter as Answer;
    for (const [key, meaning] of Object.entries(answers)) process.stderr.write(`${key} - ${meaning}\n`);
  }
}

function formatEdit({ span, before, after }: EditPreview, colour: boolean): string {
  const ended = (text: string): string => text.replace(/[^\n]$/, '$&\n');
  const offset = span.file.lineAt(span.start) - 1;
  const hunks = diffHunks(ended(before), ended(after)).map((hunk) =>
    hunk.map((line) => ({ ...line, oldNumber: line.oldNumber + offset, newNumber: line.newNumber + offset })),
  );
  return `${displayPath(span.file.path)}\n${toDisplayText(formatHunks(hunks, colour))}`;
}

function readLine(): string | undefined {
  const byte = Buffer.alloc(1);
  let line = '';
  while (!line.endsWith('\n') && whenReady(() => readSync(0, byte)) > 0) line += byte.toString('latin1');
  return line === '' ? undefined : line;
}
