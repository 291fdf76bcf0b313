// A nested `case` becomes a plain label, and a clause at the top of the `switch` jumps there. The statements stay inside
// the `switch`, so `break` means what it did. In a macro, the label's name is pasted together from the case's value.
import { closest, code, directivesOf, findAll, integerValue, losesLabel, writtenAt } from 'cfa-migrate';
import type { CaseStatement, ChangeSet, Code, Context, Span, SwitchStatement } from 'cfa-migrate';
import { lineStartBefore, outermost, startOf } from '../support.js';
import { unusedName, wordsSpelled } from '../tokens/source-text.js';
import { braceIfBare, colonOf } from './labels.js';
import { isDeclaration, itemsOfBody, nestedCasesOf } from './switch-clauses.js';

export function dispatchToNestedCases(context: Context, statement: SwitchStatement): void {
  const nested = nestedCasesOf(statement);
  if (nested.length === 0) return;
  const taken = valuesOfOtherSwitches(statement);
  const blocker = nested.find((label) => isInMacroBody(label) && !canPaste(label, taken));
  if (blocker) {
    const message = "a macro puts a 'case' inside a nested statement, which Cforall rejects; use labels and 'goto'";
    return context.needsManualEdit(blocker, 'nested-case-in-macro', message);
  }
  const change = context.change(statement, 'jump to the cases inside nested statements');
  const clauses = nested.map((label) =>
    isInMacroBody(label) ? pasteLabel(context, change, label) : nameLabel(context, change, label),
  );
  const first = itemsOfBody(statement).find((item) => !isDeclaration(item));
  if (first === statement.body) change.wrap(first, ['{ ', clauses.map((clause) => [clause, ' '])], ' }');
  else if (first)
    change.insertBefore(
      startOf(outermost(first.first, 'name')),
      clauses.map((clause) => [clause, '\n']),
    );
}

const isInMacroBody = ({ first }: CaseStatement): boolean => first.role === 'body';

function headerOf(label: CaseStatement): Span {
  return { file: label.first.file, start: label.first.start, end: colonOf(label).end };
}

function nameLabel(context: Context, change: ChangeSet, label: CaseStatement): Code {
  const [value] = label.values;
  const lowest = value?.kind === 'ValueRange' ? value.low : value;
  const word = !lowest
    ? 'default'
    : lowest.kind === 'Identifier'
      ? lowest.name
      : String(integerValue(lowest)).replace('-', 'minus_');
  const name = context.freshName(`case_${word}`, label);
  const isUnsafe = !label.body || losesLabel(label.body);
  change.replace(headerOf(label), `${name}:${isUnsafe ? ' ;' : ''}`);
  if (isUnsafe && label.body) braceIfBare(change, label);
  return value ? code`case ${value}: goto ${name};` : `default: goto ${name};`;
}

function valuesOfOtherSwitches(statement: SwitchStatement): Set<string | undefined> {
  const others = findAll(closest(statement, 'FunctionDefinition') ?? statement, 'SwitchStatement').filter(
    (other) => other !== statement,
  );
  return new Set(others.flatMap(nestedCasesOf).map(({ values }) => values.at(0)?.first.text));
}

/** The value must be a macro argument that expands to one word, which gives no other label of the function its name. */
function canPaste(label: CaseStatement, taken: ReadonlySet<string | undefined>): boolean {
  const [value] = label.values;
  if (!value || value.first !== value.last || !value.first.parameter || !/^\w+$/.test(value.first.text)) return false;
  const isFixed = writtenAt(value.first).text !== '__LINE__' && value.first.origin?.role !== 'builtin';
  return isFixed && !taken.has(value.first.text) && colonOf(label).expansion === label.first.expansion;
}

function pasteLabel(context: Context, change: ChangeSet, label: CaseStatement): Code {
  const [{ first: value }] = label.values;
  const header = headerOf(label);
  const macro = wordsSpelled(context, 'CASE_LABEL').length > 0 ? unusedName(context, 'CASE_LABEL') : 'CASE_LABEL';
  const definition = directivesOf(header.file).findLast(({ start }) => start < header.start) ?? header;
  const lines = `#define ${macro}(value) ${macro}_OF(value)\n#define ${macro}_OF(value) case_##value\n`;
  const isUnsafe = !label.body || losesLabel(label.body);
  change
    .insertBefore(lineStartBefore(definition), lines)
    .replace(header, `${macro}(${value.parameter?.text}):${isUnsafe ? ' ;' : ''}`);
  const { text } = writtenAt(value);
  return `case ${text}: goto ${macro}(${text});`;
}
