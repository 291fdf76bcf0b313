// Renames an entity in the whole program: in every unit, in the macros that spell it, and in inactive code.
import { analysisOf, append, closest, remembered, writtenSpan } from 'cfa-migrate';
import type { Context, Entity, Identifier, Mention, ResolvedUnit } from 'cfa-migrate';
import { unusedName } from '../tokens/source-text.js';

/** The new names so far, shared by all codemods of a run. */
const renamings = new WeakMap<readonly ResolvedUnit[], Map<Entity, string>>();

function renamingsOf(context: Context): Map<Entity, string> {
  return remembered(renamings, context.units, () => new Map());
}

export function isRenamed(context: Context, entity: Entity): boolean {
  return renamingsOf(context).has(entity);
}

const namesOf = ({ declarations, uses }: Entity): Identifier[] => [...declarations, ...uses];

/**
 * The entities that must change their name together: those that are one symbol in the program, and those whose names
 * one token of a macro spells.
 */
function companionsOf(context: Context, entity: Entity): Set<Entity> {
  const analysis = analysisOf(context);
  const group = new Set([entity]);
  const keyOf = ({ first }: Identifier): string => `${first.file.realPath}:${first.start}`;
  const inMacros = (each: Entity): Identifier[] => namesOf(each).filter(({ first }) => first.expansion);
  let bySpelling: Map<string, Entity[]> | undefined;
  for (const member of group) {
    for (const twin of analysis.symbolOf(member).entities) group.add(twin);
    for (const name of inMacros(member)) {
      if (!bySpelling) {
        bySpelling = new Map();
        for (const other of analysis.entitiesNamed(entity.name))
          for (const use of inMacros(other)) append(bySpelling, keyOf(use), other);
      }
      for (const other of bySpelling.get(keyOf(name)) ?? []) group.add(other);
      bySpelling.delete(keyOf(name));
    }
  }
  return group;
}

/** The name that keeps an entity from being renamed apart from `rival`. */
export function renameBlocker(context: Context, entity: Entity, rival?: Entity): Identifier | undefined {
  const analysis = analysisOf(context);
  const group = companionsOf(context, entity);
  if (rival && group.has(rival)) return namesOf(entity).find(({ first }) => first.expansion) ?? entity.declarations[0];
  const isAssertion = ({ first }: Identifier): boolean => first.expansion?.macro.nameToken.file.isSystem ?? false;
  return [...group]
    .flatMap(namesOf)
    .find(
      (name) =>
        !context.isEditable(name.first) ||
        name.first.role === 'pasted' ||
        (analysis.isStringized(name) && !isAssertion(name)),
    );
}

/** `isUnique` asks for a name that no other renamed entity has, for one that moves out of its scope. */
export function renameEntity(context: Context, entity: Entity, why: string, isUnique = false): void {
  const renamed = renamingsOf(context);
  if (renamed.has(entity)) return;
  const place = entity.declarations.find((name) => context.isEditable(name)) ?? entity.uses[0];
  const blocker = renameBlocker(context, entity);
  if (blocker) {
    const message = `'${entity.name}', ${why}, needs another name, but a macro or a header depends on its spelling`;
    return context.needsManualEdit(place, 'cannot-rename', message, blocker);
  }
  const group = companionsOf(context, entity);
  const isNear = (other: Entity): boolean => isUnique || !other.owner || !entity.owner || other.owner === entity.owner;
  const rivals = analysisOf(context)
    .entitiesNamed(entity.name)
    .filter((other) => renamed.has(other) && (group.size > 1 || isNear(other)));
  const name = unusedName(
    context,
    entity.name,
    rivals.flatMap((other) => renamed.get(other) ?? []),
  );
  const change = context.change(place, `rename '${entity.name}', ${why}`);
  for (const member of group) {
    renamed.set(member, name);
    change.rename(member, name);
    for (const { token } of hiddenSpellingsOf(context, member)) change.replace(token, name);
  }
}

/** Where inactive code and dropped macro arguments name the entity, as far as tokens can tell. */
function hiddenSpellingsOf(context: Context, entity: Entity): Mention[] {
  const [declaration] = entity.declarations;
  const block = entity.owner && entity.kind !== 'parameter' ? closest(declaration, 'Block', 'ForStatement') : undefined;
  const scope = block && { start: writtenSpan(declaration).start, end: writtenSpan(block).end };
  return analysisOf(context)
    .hiddenMentionsOf(entity)
    .filter(({ token: { text, file, start } }) => {
      const isTag = /\b(struct|union|enum)\s+$/.test(file.text.slice(Math.max(start - 32, 0), start));
      return (
        text === entity.name &&
        isTag === (entity.kind === 'tag') &&
        (!scope || (scope.start <= start && start < scope.end))
      );
    })
    .filter(({ token }) => context.isEditable(token));
}
