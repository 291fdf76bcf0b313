// Removes the checks for null that have no use once a pointer has become a name for its target.
import {
  analysisOf,
  append,
  commentsOf,
  writtenAt,
  writtenSpan,
  type ChangeSet,
  type Context,
  type Identifier,
  type IfStatement,
  type Node,
  type Span,
} from 'cfa-migrate';
import { hasDirective, isInBlock, isPlain } from './written-code.js';

/** The parts of `assert(a && b);`, if it has only `&&` between them. */
function assertedIn(statement: Node, context: Context): string[] | undefined {
  const condition = /^assert\s*\(([^?|"']*)\)\s*;$/.exec(context.textOf(statement))?.[1];
  const parts = condition?.split('&&').map((part) => part.trim());
  const isWhole = (part: string): boolean => part.split('(').length === part.split(')').length && !/\/[*/]/.test(part);
  return parts?.every(isWhole) ? parts : undefined;
}

function nameTestedBy(part: string): string | undefined {
  const match = /^\(?\s*(?:(\w+)(?:\s*!=\s*(?:NULL|0))?|(?:NULL|0)\s*!=\s*(\w+))\s*\)?$/.exec(part);
  return match?.[1] ?? match?.[2];
}

/** The statement `assert(p)` or `assert(p != NULL && ...)` in which this name is such a `p`. */
export function nullAssertionOf(name: Identifier, context: Context): Node | undefined {
  if (isPlain(name.first)) return undefined;
  let statement: Node | undefined = name;
  while (statement && !(statement.kind === 'ExpressionStatement' && isPlain(statement.last)))
    statement = statement.parent;
  if (!statement || writtenAt(statement.first).text !== 'assert' || !isInBlock(statement)) return undefined;
  const mentions = assertedIn(statement, context)?.filter((part) => part.split(/\W+/).includes(name.name));
  return mentions?.length && mentions.every((part) => nameTestedBy(part) === name.name) ? statement : undefined;
}

/** `names` are all the uses, of any parameters, for which `nullAssertionOf` found a statement. */
export function removeNullAssertions(change: ChangeSet, names: readonly Identifier[], context: Context): void {
  const byStatement = new Map<Node, string[]>();
  for (const name of names) append(byStatement, nullAssertionOf(name, context) as Node, name.name);
  for (const [statement, tested] of byStatement) {
    const { file, start, end } = writtenSpan(statement);
    const parts = assertedIn(statement, context) ?? [];
    const kept = parts.filter((part) => !tested.includes(nameTestedBy(part) ?? ''));
    if (kept.length === 0) change.remove(statement);
    let cursor = file.text.indexOf('(', start);
    const spans = parts.map((part): Span => {
      const from = file.text.indexOf(part, cursor);
      return { file, start: from, end: Math.min(end, (cursor = from + part.length)) };
    });
    const lastKept = parts.findLastIndex((part) => kept.includes(part));
    parts.forEach((part, index) => {
      if (kept.length === 0 || kept.includes(part)) return;
      if (index < lastKept) change.remove({ ...spans[index], end: spans[index + 1].start });
      else change.remove({ ...spans[index], start: spans[index - 1].end });
    });
  }
}

export function statementsUnder({ consequent }: IfStatement): readonly Node[] {
  return consequent.kind === 'Block' ? consequent.items : [consequent];
}

/** Whether `removeCondition` can take the `if` off its statements. */
export function isRemovable(statement: IfStatement, context: Context): boolean {
  const { first, last, alternate, declaration } = statement;
  if (alternate || declaration || !isPlain(first) || !isPlain(last) || hasDirective(writtenSpan(statement)))
    return false;
  // Without the closing brace's line, a `//` comment above it would swallow what follows the brace.
  const mayBeSwallowed =
    context.textOf(statement).includes('//') &&
    /^[ \t]*\S/.test(last.file.text.slice(last.end, last.end + 80)) &&
    last.text === '}';
  return (
    !mayBeSwallowed && statementsUnder(statement).length > 0 && analysisOf(context).hiddenTextIn(statement).length === 0
  );
}

/** Leaves the statements of an `if` in its place, one level further out. */
export function removeCondition(change: ChangeSet, guard: IfStatement): void {
  const statements = statementsUnder(guard);
  const needsBraces =
    statements.some(({ kind }) => kind === 'Declaration') || (statements.length > 1 && !isInBlock(guard));
  const { file, start } = guard.first;
  if (needsBraces) return void change.remove({ file, start, end: guard.consequent.first.start });
  const isBlock = guard.consequent.kind === 'Block';
  const comments = commentsOf(file).filter(
    (comment) => guard.consequent.first.start < comment.start && comment.start < guard.last.end,
  );
  const from = Math.min(writtenSpan(statements[0]).start, comments.at(0)?.start ?? Infinity);
  const to = Math.max(writtenSpan(statements[statements.length - 1]).end, comments.at(-1)?.end ?? 0);
  change.remove({ file, start, end: from });
  if (isBlock) change.remove({ file, start: to, end: guard.last.end });
  const indentationAt = (offset: number): string =>
    /^[ \t]*/.exec(file.text.slice(file.lineStart(file.lineAt(offset)), offset))?.[0] ?? '';
  const [outer, inner] = [indentationAt(start), indentationAt(writtenSpan(statements[0]).start)];
  for (let line = file.lineAt(from) + 1; outer !== inner && line <= file.lineAt(to); line++) {
    const at = file.lineStart(line);
    const isInComment = comments.some((comment) => comment.start < at && at < comment.end);
    const isContinued = /\\\r?\n$/.test(file.text.slice(at - 3, at));
    if (
      !isInComment &&
      !isContinued &&
      file.text.startsWith(inner, at) &&
      /\S/.test(file.text.slice(at, file.lineStart(line + 1)))
    )
      change.replace({ file, start: at, end: at + inner.length }, outer);
  }
}
