// In Cforall an inner name hides an outer one only if their types are the same. Otherwise each use takes whichever
// costs less in its context. A name is left alone if the context of every use rules the outer one out.
import {
  closest,
  findMemberPath,
  isArithmetic,
  isVoidPointer,
  nodesOfKind,
  preludeOverloads,
  systemNamesOf,
  typeKey,
  withParens,
} from 'cfa-migrate';
import type { Context, Entity, Identifier, ResolvedUnit, Type } from 'cfa-migrate';
import { compatCodemod } from '../support.js';
import { isRenamed, renameBlocker, renameEntity } from './renaming.js';

export const shadowing = compatCodemod({
  name: 'compat/shadowing',
  description: 'Renames an inner name that would overload an outer one of another type instead of hiding it.',
  example: {
    before: `long total;

long with_tax(int net) {
    int total = net + net / 5;
    return total;
}
`,
    after: `long total;

long with_tax(int net) {
    int total2 = net + net / 5;
    return total2;
}
`,
  },
  plan(context) {
    for (const unit of context.units) {
      const moved = movedToFileScope(unit);
      for (const entity of unit.symbols) {
        if (isValue(entity) && entity.uses.length > 0 && !isRenamed(context, entity))
          separate(context, unit, entity, moved);
      }
    }
  },
});

const isValue = ({ kind }: Entity): boolean => ['variable', 'parameter', 'function', 'enumerator'].includes(kind);

/** What other codemods declare at file scope, where C did not. */
function movedToFileScope({ tree, symbols }: ResolvedUnit): Map<string, Entity> {
  const inBlocks = symbols.filter(
    ({ linkage, declarations: [first] }) => linkage === 'external' && first && closest(first, 'Block'),
  );
  const implicit = nodesOfKind(tree, 'CallExpression').flatMap(({ callee }) =>
    callee.symbol?.isImplicit ? callee.symbol : [],
  );
  return new Map([...inBlocks, ...implicit].map((entity) => [entity.name, entity]));
}

function separate(context: Context, unit: ResolvedUnit, entity: Entity, moved: ReadonlyMap<string, Entity>): void {
  const why = 'which would overload an outer name';
  if (preludeOverloads.has(entity.name) && entity.kind !== 'function') {
    if (entity.uses.some((use) => !rulesOutFunctions(use)))
      return renameEntity(context, entity, 'which would overload a function of the prelude');
  }
  if (!entity.owner) return;
  const rival = outerNamesOf(context, unit, entity, moved).find(
    (outer) => !isRenamed(context, outer) && !hides(entity, outer) && entity.uses.some((use) => canMean(use, outer)),
  );
  if (!rival) return;
  const prefersOuter =
    renameBlocker(context, entity, rival) && rival.linkage !== 'external' && !renameBlocker(context, rival, entity);
  const blocker = prefersOuter ? undefined : renameBlocker(context, entity, rival);
  if (!blocker) return renameEntity(context, prefersOuter ? rival : entity, why);
  const message = `'${entity.name}' overloads an outer name in Cforall, and a macro depends on its spelling; rename one of them`;
  context.needsManualEdit(entity.declarations[0], 'cannot-rename', message, blocker);
}

function outerNamesOf(
  context: Context,
  unit: ResolvedUnit,
  entity: Entity,
  moved: ReadonlyMap<string, Entity>,
): Entity[] {
  const outer = [];
  for (let each = entity.shadows; each; each = each.shadows) outer.push(each);
  if (entity.owner?.symbol.name === entity.name) outer.push(entity.owner.symbol);
  const added = [moved.get(entity.name), systemNamesOf(context.units).lookUp(unit, entity.name)];
  return [...outer, ...added.filter((each) => each !== undefined)].filter(isValue);
}

function hides(inner: Entity, outer: Entity): boolean {
  return inner.kind !== 'enumerator' && outer.kind !== 'enumerator' && typeKey(inner.type) === typeKey(outer.type);
}

function canMean(use: Identifier, outer: Entity): boolean {
  const { parent } = withParens(use);
  if (parent?.kind === 'MemberExpression') {
    const object = parent.isArrow ? pointeeOf(outer.type) : outer.type;
    return object?.kind === 'record' && findMemberPath(object.record, parent.member.name) !== undefined;
  }
  const isOpaque = outer.kind === 'function' || (outer.type.kind === 'record' && use.type.kind !== 'record');
  return !isOpaque || !rulesOutFunctions(use);
}

function pointeeOf(type: Type): Type | undefined {
  if (type.kind === 'array') return type.element;
  return type.kind === 'pointer' ? type.target : undefined;
}

/** Whether the use needs a number or a pointer to data, which neither a function nor a structure converts to. */
export function rulesOutFunctions(use: Identifier): boolean {
  const operand = withParens(use);
  const { parent } = operand;
  const isNumber = isArithmetic(use.type);
  const pointee = pointeeOf(use.type);
  if (!isNumber && (!pointee || pointee.kind === 'function')) return parent?.kind === 'MemberExpression';
  const target = operand.convertedTo;
  const isDemanded =
    target !== undefined &&
    (isNumber ? isArithmetic(target) : !isVoidPointer(target) && pointeeOf(target)?.bare === pointee?.bare);
  switch (parent?.kind) {
    case 'MemberExpression':
    case 'SubscriptExpression':
    case 'PostfixExpression':
    case 'SwitchStatement':
      return true;
    case 'UnaryExpression':
      return ['++', '--', '-', '~'].includes(parent.operator);
    case 'BinaryExpression':
      return isNumber && !['==', '!=', '&&', '||', '+', '-'].includes(parent.operator);
    case 'AssignmentExpression':
      return parent.left === operand || isDemanded;
    case 'InitDeclarator':
    case 'ReturnStatement':
      return isDemanded;
    case 'CallExpression': {
      const { type } = parent.callee;
      return isDemanded && type.kind === 'function' && parent.arguments.indexOf(operand) < type.parameters.length;
    }
    default:
      return false;
  }
}
