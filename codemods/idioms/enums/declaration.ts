// Writes the new enumeration over the old one, or over the run of `#define`s.
import { commentsOf, joinCode, type ChangeSet, type Code, type Node, type SourceFile, type Span } from 'cfa-migrate';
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
}

/** The block comment that opens or closes the line of a table's entry, right beside it. It follows the entry to its new place. */
export function commentOnEntry({ first, last }: Node, destination: SourceFile): Code {
  const { file } = first;
  const line = file.lineAt(first.start);
  const [before, after] = [
    file.text.slice(file.lineStart(line), first.start),
    file.text.slice(last.end, file.lineStart(line + 1)),
  ];
  const leading = /^(\s*)(\/\*(?:[^*]|\*(?!\/))*\*\/)\s*$/.exec(before);
  const trailing = /^([ \t,]*)(\/\*(?:[^*]|\*(?!\/))*\*\/)\s*$/.exec(after);
  const match = leading ?? trailing;
  if (!match || file !== destination) return [];
  const start = (leading ? file.lineStart(line) : last.end) + match[1].length;
  return [' ', { file, start, end: start + match[2].length }];
}

export function rewriteEnumeration(change: ChangeSet, { definition, names }: EnumGroup, declared: Declared): void {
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
    if (member.length + trailing.length > 0) lines.push(joinCode([...member, ...trailing], ' '));
    lines.push(...own.slice(trailing.length));
  });
  const enumeration = ['enum(', valueType ?? [], `) ${tag} {\n\t`, joinCode(lines, '\n\t'), '\n};'];
  const end = Math.max(last.end, comments.at(-1)?.end ?? 0);
  change.replace({ file, start, end }, [structure ? [structure, '\n'] : [], enumeration, count ? ['\n', count] : []]);
}
