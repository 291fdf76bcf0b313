import { analysisOf, closest, code, placeKey } from 'cfa-migrate';
import type { Context, EnumSpecifier, OffsetofExpression, RecordSpecifier } from 'cfa-migrate';
import { anchorOf } from '../statements/hoisting.js';
import { allNodes, compatCodemod } from '../support.js';
import { wrappedMembers } from './copied-structs.js';

export const nestedTypes = compatCodemod({
  name: 'compat/nested-types',
  description:
    'Moves a structure out of the one that it is defined in if others name it, and spells out a deep `offsetof`.',
  example: {
    before: `struct table { struct entry { int key; } first; };
struct entry spare;
`,
    after: `struct entry { int key; };
struct table { struct entry first; };
struct entry spare;
`,
  },
  plan(context) {
    const nested = [
      ...allNodes(context, 'RecordSpecifier').filter(({ members }) => members),
      ...allNodes(context, 'EnumSpecifier').filter(({ enumerators }) => enumerators),
    ].filter((node) => node.tag && closest(node, 'RecordSpecifier'));
    const escaping = new Set(
      nested.filter((node) => isNamedOutside(context, node)).map(({ first }) => placeKey(first)),
    );
    // In the order in which the definitions end, so that each comes after those that it holds.
    for (const node of nested
      .filter(({ first }) => escaping.has(placeKey(first)))
      .sort((a, b) => a.last.index - b.last.index)) {
      context
        .change(node, `define '${node.tag?.name}' where C has it`)
        .insertBefore(anchorOf(node), [node, ';'])
        .replace(node, [node.first.text, ' ', node.tag?.symbol ?? []]);
    }
    for (const node of allNodes(context, 'RecordSpecifier'))
      if (node.members && node.parent?.parent?.kind === 'CastExpression') moveOutOfCast(context, node);
    for (const node of allNodes(context, 'OffsetofExpression')) measureByAddress(context, node);
  },
});

/** The reference does not find the members of a type that a cast defines. */
function moveOutOfCast(context: Context, node: RecordSpecifier): void {
  const tag = node.tag?.symbol ?? context.freshName('view', node);
  const change = context.change(node, 'define the type ahead of its cast');
  if (!node.tag) change.insertAfter(node.first, [' ', tag]);
  change.insertBefore(anchorOf(node), [node, ';']).replace(node, [node.first.text, ' ', tag]);
}

/** A pointer to the type counts, as a cast may have to name it anywhere. */
function isNamedOutside(context: Context, node: RecordSpecifier | EnumSpecifier): boolean {
  const tag = node.tag?.symbol;
  const outer = closest(node, 'RecordSpecifier');
  if (!tag || !outer) return false;
  const declarators = node.parent?.kind === 'Declaration' ? node.parent.declarators : [];
  const holdsPointer = declarators.some(({ declarator }) => declarator?.kind !== 'Identifier');
  const isMentioned =
    tag.uses.length > 0 || tag.declarations.length > 1 || analysisOf(context).hiddenMentionsOf(tag).length > 0;
  return holdsPointer || isMentioned;
}

/** The reference's `offsetof` takes only a direct member. */
export function isDeepOffset(context: Context, { path, typeName: { type } }: OffsetofExpression): boolean {
  if (path.kind !== 'Identifier' || type.kind !== 'record') return true;
  const member = type.record.members?.find(({ name }) => name === path.name);
  return !member || wrappedMembers(context).has(member);
}

function measureByAddress(context: Context, node: OffsetofExpression): void {
  if (!isDeepOffset(context, node)) return;
  context
    .change(node, 'measure the offset by an address')
    .replace(node, code`((size_t)&((${node.typeName} *)0)->${node.path})`, { general: true });
}
