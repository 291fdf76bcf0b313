// Writes the new enumeration over the old one, or over the run of `#define`s.
import { commentsOf, joinCode, unitOf, type ChangeSet, type Code, type Node, type Span, type Token } from 'cfa-migrate';
import { between, hasComment } from '../written-code.js';
import type { EnumGroup, MacroGroup } from './groups.js';

export interface Declared {
  /** None for an enumeration without values. */
  readonly valueType: Code | undefined;
  readonly values: readonly Code[];
  /** A structure that must come first, as the type of the values. */
  readonly structure: Code | undefined;
  /** For a group that has no name yet. */
  readonly tag: string | undefined;
  /** The declaration that keeps the count, if it is still used. */
  readonly count: Code | undefined;
  /** For each member, the comments that stood beside its entries. */
  readonly comments: readonly (readonly string[])[];
}

/** The comments that open or close the line of an entry, if the line has no other entry. They follow it to its member. */
export function commentsBeside({ first, last }: Node): string[] {
  const { file } = first;
  const line = file.lineAt(first.start);
  const [start, end] = [file.lineStart(line), file.lineStart(line + 1)];
  const comments = commentsOf(file).filter((comment) => start <= comment.start && comment.end <= end);
  const texts = comments.map((comment) => file.text.slice(comment.start, comment.end).trimEnd());
  const rest = texts.reduce(
    (text, comment) => text.replace(comment, ''),
    file.text.slice(start, first.start) + file.text.slice(last.end, end),
  );
  return /^\s*(\[\s*\w+\s*\]\s*=|(case\s+\w+\s*:)?\s*(return|\w+\s*=))?[\s,;]*(break\s*;\s*)?$/.test(rest) ? texts : [];
}

/** A list of members that is wider than this gets a line for each. */
const widestList = 80;

/** Puts each member on a line of its own if the values or the comments need it, and adds those comments. */
function layOut(change: ChangeSet, { definition, names }: EnumGroup, { values, comments }: Declared): void {
  const { file } = definition.first;
  const members = (definition.enumerators ?? []).slice(0, names.length);
  const { tokens } = unitOf(definition).source;
  const isOneLine = file.lineAt(definition.first.start) === file.lineAt(definition.last.start);
  const width = `${names.join(', ')} = ${values.join(' = ')}`.length;
  const isBroken =
    isOneLine &&
    !hasComment({ file, start: definition.first.start, end: definition.first.start }) &&
    (width > widestList || comments.some(({ length }) => length > 0));
  const lineOf = (token: Token): number => file.lineAt(token.start);
  members.forEach((member, position) => {
    const comment = comments[position].map((text) => ` ${text}`).join('');
    const before = comments[position - 1]?.map((text) => ` ${text}`).join('') ?? '';
    if (isBroken) change.replace(between(tokens[member.first.index - 1], member.first), `${before}\n\t`);
    const next = definition.enumerators?.[position + 1]?.first ?? definition.last;
    if (isBroken || !comment || lineOf(next) === lineOf(member.last)) return;
    const lineEnd = member.last.end + file.text.slice(member.last.end).search(/[ \t]*\r?\n/);
    const isInComment = commentsOf(file).some(({ start, end }) => start < lineEnd && lineEnd < end);
    if (!isInComment) change.insertAfter({ file, start: lineEnd, end: lineEnd }, comment);
  });
  const closing = comments[names.length - 1].map((text) => ` ${text}`).join('');
  if (isBroken)
    change.replace(
      { ...between(tokens[definition.last.index - 1], definition.last), end: definition.last.end },
      `${closing}\n}`,
    );
}

export function rewriteEnumeration(change: ChangeSet, group: EnumGroup, declared: Declared): void {
  const { definition, names } = group;
  const { valueType, values, structure, tag, count } = declared;
  const enumerators = definition.enumerators ?? [];
  const declaration = definition.parent as Node;
  if (structure) change.insertBefore(declaration, structure);
  change.replace(definition.first, ['enum(', valueType ?? [], ')', tag ? ` ${tag}` : []]);
  enumerators.forEach((enumerator, position) => {
    if (position >= names.length) change.remove(enumerator);
    else if (valueType && enumerator.value) change.replace(enumerator.value, values[position]);
    else if (valueType) change.insertAfter(enumerator.last, [' = ', values[position]]);
    else if (enumerator.value) change.replace(enumerator, enumerator.name);
  });
  layOut(change, group, declared);
  if (count) change.insertAfter(declaration, count);
}

export function rewriteMacros(change: ChangeSet, { directives, names }: MacroGroup, declared: Declared): void {
  const { valueType, values, structure, tag, count } = declared;
  const { file, start } = directives[0];
  const last = directives[directives.length - 1];
  const isOnLineOf = (end: number, comment: Span): boolean => /^[ \t]*$/.test(file.text.slice(end, comment.start));
  const comments = commentsOf(file).filter(
    (comment) => comment.start >= start && (comment.start < last.end || isOnLineOf(last.end, comment)),
  );
  const lines: Code[] = [];
  directives.forEach((directive, position) => {
    const end = directives.at(position + 1)?.start ?? Infinity;
    const own = comments.filter((comment) => comment.start >= directive.start && comment.start < end);
    const trailing = own.filter((comment) => file.lineAt(comment.start) <= file.lineAt(directive.end));
    const value = valueType ? [' = ', values[position]] : [];
    const member = position < names.length ? [[names[position], value, position < names.length - 1 ? ',' : '']] : [];
    if (member.length + trailing.length > 0)
      lines.push(joinCode([...member, ...trailing, ...(declared.comments[position] ?? [])], ' '));
    lines.push(...own.slice(trailing.length));
  });
  const enumeration = ['enum(', valueType ?? [], `) ${tag} {\n\t`, joinCode(lines, '\n\t'), '\n};'];
  const end = Math.max(last.end, comments.at(-1)?.end ?? 0);
  change.replace({ file, start, end }, [structure ? [structure, '\n'] : [], enumeration, count ? ['\n', count] : []]);
}
