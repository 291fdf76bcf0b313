import { code, findAll, losesLabel, skipParens } from 'cfa-migrate';
import type { Context, Expression, SwitchStatement } from 'cfa-migrate';
import { allNodes, compatCodemod, endOf, lineAround, lineEndAfter, tokenAfter } from '../support.js';
import { hoistingOf } from './hoisting.js';
import { colonOf } from './labels.js';
import { dispatchToNestedCases } from './nested-cases.js';
import { casesOf, clausesOf, isDeclaration, itemsOfBody, nestedCasesOf, type Clause } from './switch-clauses.js';

export const switches = compatCodemod({
  name: 'compat/switch',
  description: 'Fits a `switch` to Cforall, whose cases stand at its top level, hold no declarations and share a type.',
  example: {
    before: `int cost(int kind, int n) {
    switch (kind) {
    case 0:
        n++;
        int squared = n * n;
        return squared;
    default:
        return n;
    }
}
`,
    after: `int cost(int kind, int n) {
    switch (kind) {
    case 0: {
        n++;
        int squared = n * n;
        return squared;
    }
    default:
        return n;
    }
}
`,
  },
  plan(context) {
    for (const statement of allNodes(context, 'SwitchStatement')) {
      const clauses = clausesOf(statement);
      for (const clause of clauses) {
        putCasesFirst(context, clause);
        braceDeclarations(context, clause);
      }
      dropUnreachable(context, statement, clauses[0]);
      dispatchToNestedCases(context, statement);
      compareAsIntegers(context, statement);
    }
  },
});

function putCasesFirst(context: Context, { labels }: Clause): void {
  const lastCase = labels.findLastIndex(({ kind }) => kind === 'CaseStatement');
  const early = labels.slice(0, lastCase).filter((label) => label.kind === 'LabeledStatement');
  if (early.length === 0) return;
  const change = context.change(early[0], "take the label off the 'case'");
  if ([...early, labels[lastCase]].some((label) => label.first.expansion ?? colonOf(label).expansion)) {
    // Control falls through from the end of the clause before, so the label can stay there.
    for (const label of early) change.insertAfter(colonOf(label), ' ;');
    return;
  }
  for (const label of early)
    change.remove({ file: label.first.file, start: label.first.start, end: colonOf(label).end });
  const isUnsafe = losesLabel(labels[lastCase].body);
  change.insertAfter(colonOf(labels[lastCase]), [
    early.map(({ label }) => code` ${label.symbol ?? label.name}:`),
    isUnsafe ? ' ;' : '',
  ]);
}

function braceDeclarations(context: Context, { labels, items }: Clause): void {
  const first = items.find((item) => isDeclaration(item) && !hoistingOf(item));
  const lastCase = labels.findLast(({ kind }) => kind === 'CaseStatement');
  if (!lastCase) return;
  if (!first) {
    const isLeftEmpty = !lastCase.body && items.length > 1;
    if (isLeftEmpty) context.change(lastCase, 'give the case a statement').insertAfter(lastCase.last, ' ;');
    return;
  }
  const [colon, last] = [colonOf(lastCase), items[items.length - 1]];
  const change = context.change(first, 'put braces around a case that declares something');
  const end = colon.expansion ? undefined : context.spanOf(last);
  if (!end) return void change.insertAfter(colon, ' {').wrap(last, '', ' }', { general: true });
  change.insertAfter(colon, ' {');
  const { file } = end;
  const line = lineAround(colon);
  const indentation = /^[ \t]*/.exec(file.text.slice(line.start, line.end))?.[0] ?? '';
  const following = file.lineStart(file.lineAt(lineEndAfter(end).end) + 1);
  const takesOwnLine = tokenAfter(last).startsLine && colon.file === file && end.end > line.end;
  if (takesOwnLine) change.insertBefore({ file, start: following, end: following }, `${indentation}}\n`);
  else change.insertAfter(endOf(end), ' }');
}

/** C jumps over what stands before the first `case`. Cforall rejects a statement there, and runs an initializer. */
function dropUnreachable(context: Context, statement: SwitchStatement, first: Clause | undefined): void {
  const items = itemsOfBody(statement);
  if (nestedCasesOf(statement).length > 0) return;
  for (const item of first ? items.slice(0, items.indexOf(first.items[0])) : items) {
    if (item.kind === 'Declaration') {
      for (const declarator of item.declarators) {
        const { symbol, initializer } = declarator;
        if (!initializer || symbol?.storage === 'static' || !declarator.declarator) continue;
        if (findAll(initializer, 'Identifier').length === 0) continue;
        context.change(declarator, 'drop an initializer that never runs').replace(declarator, declarator.declarator);
      }
    } else if (findAll(item, 'LabeledStatement').length > 0) {
      const message = "Cforall allows no statement before the first 'case'; move this one behind a 'break'";
      context.needsManualEdit(item, 'label-before-first-case', message);
    } else if (!isDeclaration(item) && item.kind !== 'Pragma') {
      const change = context.change(item, 'remove a statement that never runs');
      if (item === statement.body) change.replace(item, '{}');
      else change.remove(item);
    }
  }
}

/** Cforall converts each `case` to the type of the condition, and no enumeration converts to another. */
function compareAsIntegers(context: Context, statement: SwitchStatement): void {
  const { condition } = statement;
  if (condition.type.kind !== 'enum') return;
  const { enumeration } = condition.type;
  const isForeign = (value: Expression): boolean => {
    const inner = skipParens(value);
    const own = inner.type.kind === 'enum' ? inner.type.enumeration : inner.symbol?.enumeration;
    return own !== undefined && own !== enumeration;
  };
  const values = casesOf(statement).flatMap((label) =>
    label.values.flatMap((value) => (value.kind === 'ValueRange' ? [value.low, value.high] : value)),
  );
  if (values.some(isForeign))
    context.change(condition, 'switch on the number').replace(condition, code`(int)${condition}`);
}
