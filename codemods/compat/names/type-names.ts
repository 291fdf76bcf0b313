// In Cforall a tag is also a type name, in the one name space of variables and typedefs.
import { analysisOf, append, closest, nodesOfKind, remembered, systemNamesOf, unitOf } from 'cfa-migrate';
import type { Context, Entity, Identifier, Node, ResolvedUnit } from 'cfa-migrate';
import { compatCodemod, isWithin } from '../support.js';
import { isRenamed, renameBlocker, renameEntity } from './renaming.js';

export const typeNames = compatCodemod({
  name: 'compat/type-names',
  description:
    'Renames a tag or a parameter where Cforall would take a tag for a variable or a member, or the reverse.',
  example: {
    before: `struct node { int key; };

int key_of(struct node *node) { return node->key; }
`,
    after: `struct node { int key; };

int key_of(struct node *node2) { return node2->key; }
`,
  },
  plan(context) {
    for (const unit of context.units) {
      const tags = new Map<string, Entity[]>();
      for (const entity of unit.symbols) if (entity.kind === 'tag') append(tags, entity.name, entity);
      for (const entity of unit.symbols) {
        if (entity.kind === 'tag') separateTag(context, unit, entity);
        else if (outlivesItsScope(unit, entity)) renameEntity(context, entity, 'which would go on hiding the typedef');
        else if (entity.kind !== 'member' && entity.kind !== 'label') {
          const system = tags.has(entity.name)
            ? undefined
            : (unit.lookUpTag(entity.name) ?? systemNamesOf(context.units).lookUpTag(unit, entity.name));
          separateFromTags(context, entity, tags.get(entity.name) ?? (system ? [system] : []));
        }
      }
      separateMembers(context, unit);
    }
  },
});

/** After `->`, in a designator and in `offsetof`, a member's name must not be a type's. */
function separateMembers(context: Context, unit: ResolvedUnit): void {
  const names = [
    ...nodesOfKind(unit.tree, 'MemberExpression').flatMap(({ isArrow, member }) => (isArrow ? member : [])),
    ...nodesOfKind(unit.tree, 'MemberDesignator').map(({ member }) => member),
    ...nodesOfKind(unit.tree, 'OffsetofExpression').flatMap(({ path }) => (path.kind === 'Identifier' ? path : [])),
  ];
  const typesByName = new Map<string, Entity[]>();
  for (const entity of unit.symbols)
    if (entity.kind === 'tag' || entity.kind === 'typedef') append(typesByName, entity.name, entity);
  const atFileScope = (name: string): Entity[] =>
    [unit.lookUpTag(name), ...unit.lookUp(name).filter(({ kind }) => kind === 'typedef')].flatMap((each) => each ?? []);
  for (const use of names) {
    const member = use.symbol;
    if (!member || isRenamed(context, member)) continue;
    for (const type of remembered(typesByName, use.name, () => atFileScope(use.name))) {
      if (isRenamed(context, type) || isRenamed(context, member) || !isTypeAt(context, unit, type, use)) continue;
      const keepsType = renameBlocker(context, type) && !renameBlocker(context, member);
      renameEntity(context, keepsType ? member : type, 'which is both a type and a member');
    }
  }
}

/** A member that is declared after the type hides it, from there on. */
function isTypeAt(context: Context, unit: ResolvedUnit, type: Entity, use: Identifier): boolean {
  const { tokens } = unit.tree.source;
  // The tokens of system headers are shared between units, and have no index of their own.
  const placeOf = ({ first }: Node): number => (tokens[first.index] === first ? first.index : tokens.indexOf(first));
  const start = placeOf(type.declarations[0] ?? use);
  if (start < 0 || start >= use.first.index || (type.owner && !isWithin(use, type.owner))) return false;
  const namesakes = [use.symbol as Entity, ...analysisOf(context).entitiesNamed(use.name)];
  return !namesakes.some(({ kind, owner, declarations: [name] }) => {
    const isInScope = kind === 'member' && name && unitOf(name) === unit.tree && (!owner || isWithin(use, owner));
    return isInScope && start < placeOf(name) && placeOf(name) < use.first.index;
  });
}

function separateTag(context: Context, unit: ResolvedUnit, tag: Entity): void {
  if (tag.owner && tag.shadows && tag.definition)
    return renameEntity(context, tag, 'which an outer scope also defines');
  if (tag.declarations.some(({ first }) => first.file.isSystem)) return;
  const system = systemNamesOf(context.units);
  const rival = system.lookUp(unit, tag.name);
  const isOwn = unit.lookUp(tag.name).some((other) => other.declarations.some((name) => context.isEditable(name)));
  const isLibraryTag = tag.definition !== undefined && system.lookUpTag(unit, tag.name)?.definition !== undefined;
  if ((rival && !isOwn && (rival.kind === 'typedef' || unit.lookUp(tag.name)[0]?.uses.length > 0)) || isLibraryTag) {
    renameEntity(context, tag, 'which a system header also declares');
  }
}

function separateFromTags(context: Context, entity: Entity, tags: readonly Entity[]): void {
  const visible = tags.filter(
    (tag) => !isRenamed(context, tag) && (!tag.owner || !entity.owner || tag.owner === entity.owner),
  );
  if (entity.kind === 'parameter') {
    const isType = visible.some((tag) => !isLater(tag, entity)) || entity.shadows?.kind === 'typedef';
    if (isType && entity.uses.length > 0) return renameEntity(context, entity, 'which is also the name of a type');
  }
  const tag = visible.find((each) => clashes(entity, each));
  if (!tag || isRenamed(context, entity)) return;
  const prefersTag = !renameBlocker(context, tag) && (!entity.owner || !analysisOf(context).isExported(tag));
  if (prefersTag) renameEntity(context, tag, 'which is both a tag and another name');
  else renameEntity(context, entity, 'which is also a tag');
}

function isLater(tag: Entity, entity: Entity): boolean {
  const [first] = tag.declarations;
  return !first.first.file.isSystem && first.first.index > entity.declarations[0].first.index;
}

function clashes(entity: Entity, tag: Entity): boolean {
  if (entity.kind === 'typedef') return entity.owner === tag.owner && entity.type.canonical !== tag.type.canonical;
  if (entity.uses.length === 0) return false;
  if (entity.kind === 'enumerator') return true;
  const [declaration] = tag.declarations;
  const scope = entity.owner && (closest(entity.declarations[0], 'Block') ?? entity.owner);
  const isUsedLater = entity.uses.some(({ first }) => first.index > declaration.first.index);
  return isLater(tag, entity) && isUsedLater && (!scope || isWithin(declaration, scope));
}

/** The reference lets a member, or a local of an inner block, hide a typedef one scope further out than C does. */
function outlivesItsScope(unit: ResolvedUnit, entity: Entity): boolean {
  if (entity.kind !== 'member' && !(entity.kind === 'variable' && entity.owner)) return false;
  const hidden = entity.kind === 'member' ? unit.lookUp(entity.name).at(0) : entity.shadows;
  const [name] = entity.declarations;
  if (hidden?.kind !== 'typedef' || !name) return false;
  const own = entity.kind === 'member' ? name : closest(name, 'Block', 'ForStatement');
  const outer = own && closest(own, 'Block', 'TranslationUnit');
  if (!outer || (entity.kind === 'variable' && outer.kind !== 'Block')) return false;
  return hidden.uses.some((use) => use.first.index > name.first.index && isWithin(use, outer));
}
