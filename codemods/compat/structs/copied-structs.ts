// Cforall copies a structure member by member, with generated functions that some members defeat.
import {
  analysisOf,
  declaredName,
  dimensionsOf,
  findAll,
  hasKeyword,
  isConst,
  joinCode,
  recordsCopiedBy,
  remembered,
} from 'cfa-migrate';
import type { Context, Declaration, Entity, InitDeclarator, ResolvedUnit, Type } from 'cfa-migrate';
import { allNodes, compatCodemod, defectiveNodes, spaced } from '../support.js';
import { dropBitFieldQualifiers } from './bit-fields.js';

export const copiedStructs = compatCodemod({
  name: 'compat/copied-structs',
  description: 'Changes the members that keep the reference from copying a structure. The layout stays the same.',
  example: {
    before: `struct matrix { int cell[2][3]; };

int corner(struct matrix m);
int first(struct matrix *m) { return corner(*m); }
`,
    after: `struct matrix { union { int cell[2][3]; }; };

int corner(struct matrix m);
int first(struct matrix *m) { return corner(*m); }
`,
  },
  plan(context) {
    for (const member of wrappedMembers(context)) wrapInUnion(context, member);
    const results = defectiveNodes(context, 'struct-with-const-member-returned', 'CallExpression').map(
      ({ type }) => type,
    );
    const returned = allNodes(context, 'FunctionDefinition').flatMap(({ symbol: { type } }) =>
      type.kind === 'function' ? type.result : [],
    );
    // The generated assignment of a record calls that of each record in it, and stores the result.
    const nested = allNodes(context, 'RecordSpecifier').flatMap(({ members = [] }) =>
      members.flatMap((each) => (each.kind === 'Declaration' ? each.declarators.map(({ type }) => type) : [])),
    );
    const copied = membersWithin([...results, ...returned], true);
    for (const member of membersWithin(nested, true)) if (member.type.kind !== 'array') copied.add(member);
    for (const member of copied) if (isConst(member.type) && member.bitWidth === undefined) dropConst(context, member);
    for (const declaration of allNodes(context, 'Declaration')) dropBitFieldQualifiers(context, declaration);
    for (const member of membersWithin(copiedTypes(context), true)) sizeFlexibleArray(context, member);
  },
});

/** The members of these types and of the records inside them, each once. */
function membersWithin(types: readonly Type[], entersUnions: boolean): Set<Entity> {
  const members = new Set<Entity>();
  const enter = (type: Type): void => {
    if (type.kind === 'array') return enter(type.element);
    if (type.kind !== 'record' || (type.record.isUnion && !entersUnions)) return;
    for (const member of type.record.members ?? []) {
      if (members.has(member)) return;
      members.add(member);
      enter(member.type);
    }
  };
  types.forEach(enter);
  return members;
}

const wrapped = new WeakMap<readonly ResolvedUnit[], Set<Entity>>();

/** The multi-dimensional members that go into an anonymous union, which is copied as bytes. */
export function wrappedMembers(context: Context): ReadonlySet<Entity> {
  return remembered(wrapped, context.units, () => {
    const calls = defectiveNodes(context, 'struct-with-matrix-by-value', 'CallExpression');
    const matrices = [...membersWithin(calls.flatMap(recordsCopiedBy), false)].filter(
      ({ type }) => type.kind === 'array' && type.element.kind === 'array',
    );
    return new Set(matrices.flatMap((member) => analysisOf(context).symbolOf(member).entities));
  });
}

function declarationOfMember({
  definition,
}: Entity): { declarator: InitDeclarator; declaration: Declaration } | undefined {
  if (definition?.kind !== 'InitDeclarator' || definition.parent?.kind !== 'Declaration') return undefined;
  return { declarator: definition, declaration: definition.parent };
}

function wrapInUnion(context: Context, member: Entity): void {
  const { declarator, declaration } = declarationOfMember(member) ?? {};
  if (!declarator || !declaration) return;
  const change = context.change(declarator, `copy '${member.name}' as bytes`);
  if (declaration.declarators.length === 1) return void change.wrap(declaration, 'union { ', ' };');
  const parts = declaration.declarators.map((each) => {
    const line = [spaced(declaration.specifiers), each, ';'];
    return each.symbol && wrappedMembers(context).has(each.symbol) ? ['union { ', line, ' };'] : line;
  });
  change.replace(declaration, joinCode(parts, ' '));
}

function dropConst(context: Context, member: Entity): void {
  const { declarator, declaration } = declarationOfMember(member) ?? {};
  if (!declarator || !declaration) return;
  const pointer = findAll(declarator, 'PointerDeclarator')
    .filter((node) => declaredName(node)?.symbol === member)
    .at(-1);
  const keyword = (pointer?.qualifiers ?? declaration.specifiers).find((part) => hasKeyword([part], 'const'));
  const isShared = !pointer && declaration.declarators.some(({ type }) => !isConst(type));
  if (keyword && !isShared) context.change(declarator, `let '${member.name}' be copied`).remove(keyword);
  else
    context.needsManualEdit(
      declarator,
      'const-member-returned',
      `the reference cannot copy a structure with the const member '${member.name}'; drop the 'const'`,
    );
}

/** The records that are assigned, initialized, passed or returned. */
function copiedTypes(context: Context): Type[] {
  return [
    ...allNodes(context, 'AssignmentExpression').map(({ type }) => type),
    ...allNodes(context, 'InitDeclarator').flatMap(({ initializer, type }) => (initializer ? type : [])),
    ...allNodes(context, 'CompoundLiteral').map(({ type }) => type),
    ...allNodes(context, 'CallExpression').flatMap(recordsCopiedBy),
  ];
}

/** [GNU] A last member of length 0 is a flexible array with the same layout, and the reference can copy that. */
function sizeFlexibleArray(context: Context, member: Entity): void {
  if (member.type.kind !== 'array' || member.type.length !== undefined) return;
  const dimension = dimensionsOf(declarationOfMember(member)?.declarator.declarator).at(0);
  if (dimension)
    context.change(dimension, `let the structure with '${member.name}' be copied`).insertBefore(dimension.last, '0');
}
