// A Cforall enumeration brings functions such as `value` and `label`. A variable does not hide a function, so a variable
// of one of these names becomes ambiguous wherever its context does not give a type.
import {
  analysisOf,
  destinationOf,
  isNullLiteral,
  pointerTo,
  withParens,
  type ChangeSet,
  type Context,
  type Entity,
  type Identifier,
  type ResolvedUnit,
} from 'cfa-migrate';
import { stop } from './obstacle.js';

export const generatedNames: ReadonlySet<string> = new Set(
  'value label posn type_name lowerBound upperBound fromInstance fromInt_unsafe succ_unsafe pred_unsafe'.split(' '),
);

/** Casts or renames what the new functions would make ambiguous. Returns whether anything had to change. */
export function avoidClashes(
  change: ChangeSet,
  units: readonly ResolvedUnit[],
  hasValues: boolean,
  context: Context,
): boolean {
  const isTaken = (name: string): boolean => generatedNames.has(name) && (hasValues || name !== 'value');
  let hasChanged = false;
  for (const unit of units) {
    const macro = unit.tree.source.definitions.find(({ name }) => isTaken(name));
    if (macro)
      stop('name-clash', `the macro '${macro.name}' has the name of a function of enumerations`, macro.nameToken);
    for (const entity of unit.symbols) {
      if (!isTaken(entity.name) || entity.kind === 'member' || entity.kind === 'label') continue;
      hasChanged = avoidClash(change, entity, context) || hasChanged;
    }
  }
  return hasChanged;
}

function avoidClash(change: ChangeSet, entity: Entity, context: Context): boolean {
  const { name, kind, type, owner, declarations } = entity;
  const isObject = kind === 'variable' || kind === 'parameter';
  // Overloading might prefer the generated function to the program's own, or find the two alike.
  if (type.kind === 'function' && type.parameters.length === 1) return renameFunction(change, entity, context);
  const needs = entity.uses.map((use) =>
    isObject ? needOf(use) : use.parent?.kind === 'CallExpression' && use.parent.callee === use ? 'nothing' : 'rename',
  );
  if (!needs.includes('rename') && (isObject || kind === 'function')) {
    const untyped = entity.uses.filter((_, index) => needs[index] === 'cast');
    for (const use of untyped)
      change.replace(use, ['(', type.kind === 'array' ? pointerTo(type.element) : use.type, ')', use]);
    return untyped.length > 0;
  }
  if (!isObject || !owner || entity.linkage !== 'none' || analysisOf(context).hiddenMentionOf(entity)) {
    stop('name-clash', `'${name}' would clash with the function of that name that enumerations have`, declarations[0]);
  }
  change.rename(entity, context.freshName(name, declarations[0]));
  return true;
}

function renameFunction(change: ChangeSet, entity: Entity, context: Context): boolean {
  const analysis = analysisOf(context);
  const { entities, declarations } = analysis.symbolOf(entity);
  if (analysis.isExported(entity) || analysis.hiddenMentionOf(entity) || analysis.definitionsOf(entity).length === 0)
    stop(
      'name-clash',
      `'${entity.name}' would clash with the function of that name that enumerations have`,
      declarations[0],
    );
  const name = context.freshName(`${entity.name}_of`, declarations[0]);
  for (const each of entities) change.rename(each, name);
  return true;
}

function needOf(use: Identifier): 'nothing' | 'cast' | 'rename' {
  const value = withParens(use);
  const { parent } = value;
  const isPointer = use.type.kind === 'pointer' || use.type.kind === 'array';
  if (destinationOf(value)) return 'nothing';
  switch (parent?.kind) {
    case 'CallExpression':
      return parent.callee === value || use.type.kind === 'record' ? 'rename' : 'cast';
    case 'MemberExpression':
    case 'SubscriptExpression':
    case 'PostfixExpression':
      return 'nothing';
    case 'AssignmentExpression':
      return isPointer && isNullLiteral(parent.right) ? 'rename' : 'nothing';
    case 'CastExpression':
      return parent.typeName.type.kind === (isPointer ? 'pointer' : 'arithmetic') ? 'nothing' : 'rename';
    case 'UnaryExpression':
      return isPointer || parent.operator === '&' ? 'rename' : 'nothing';
    case 'BinaryExpression':
      return isPointer && parent.operator !== '+' && parent.operator !== '-' ? 'rename' : 'nothing';
    case 'ConditionalExpression':
    case 'IfStatement':
    case 'WhileStatement':
    case 'DoStatement':
    case 'ForStatement':
    case 'SwitchStatement':
      return isPointer ? 'rename' : 'nothing';
    default:
      return 'rename';
  }
}
