import { integerValue } from '../../resolve/constants.js';
import type { ArrayDeclarator, Declarator, Expression, InitDeclarator, Initializer } from '../../syntax/nodes.js';
import type { IndexDesignator, InitializerList, Node } from '../../syntax/nodes.js';
import { findAll, skipParens, walk } from '../../syntax/traverse.js';
import type { Entity, Enumeration } from '../../types/entities.js';
import { isConst } from '../../types/predicates.js';
import { remembered } from '../collections.js';
import { isFlatList, itemsOf, type InitializerItem } from '../initializer-items.js';

/** Whether the reference runs the initializer of a static object as a constructor call, instead of leaving it to C. */
export function runsAtStartUp({ symbol, form, initializer }: InitDeclarator): boolean {
  if (form !== '=' || !initializer || symbol?.kind !== 'variable') return false;
  return symbol.storage !== 'automatic' && symbol.storage !== 'register' && !isLiteralData(initializer);
}

function isLiteralData(node: Initializer): boolean {
  switch (node.kind) {
    case 'NumberLiteral':
    case 'CharacterLiteral':
    case 'StringLiteral':
      return true;
    case 'InitializerList':
      return node.items.every((item) => {
        if (item.kind !== 'DesignatedInitializer') return isLiteralData(item);
        return item.designators.every(({ kind }) => kind === 'IndexDesignator') && isLiteralData(item.value);
      });
    case 'ParenExpression':
      return isLiteralData(node.expression);
    case 'CastExpression':
      return isLiteralData(node.operand);
    case 'SizeExpression':
      return node.operand.kind === 'TypeName' && !node.operand.declarator;
    case 'OffsetofExpression':
      return node.path.kind === 'Identifier';
    case 'UnaryExpression':
      return node.operator === '&' && skipParens(node.operand).kind === 'Identifier';
    default:
      return false;
  }
}

/** What a constant is computed from, as far as it troubles the reference's evaluator. */
interface Ingredients {
  readonly usesSize: boolean;
  readonly usesEnumerator: boolean;
}

const ingredients = new WeakMap<Enumeration, Map<Entity, Ingredients>>();
const none: Ingredients = { usesSize: false, usesEnumerator: false };

function ingredientsOfEnumerator(enumerator: Entity): Ingredients {
  const { enumeration } = enumerator;
  if (!enumeration) return none;
  const isNew = !ingredients.has(enumeration);
  const table = remembered(ingredients, enumeration, () => new Map<Entity, Ingredients>());
  let current = none;
  for (const each of isNew ? enumeration.enumerators : []) {
    if (each.definition?.kind === 'Enumerator' && each.definition.value) current = ingredientsOf(each.definition.value);
    table.set(each, current);
  }
  return table.get(enumerator) ?? none;
}

function ingredientsOf(root: Node): Ingredients {
  let [usesSize, usesEnumerator] = [false, false];
  walk(root, (node) => {
    usesSize ||= node.kind === 'OffsetofExpression' || (node.kind === 'SizeExpression' && node.operator !== 'countof');
    if (node.kind !== 'Identifier' || node.symbol?.kind !== 'enumerator') return;
    usesEnumerator = true;
    usesSize ||= ingredientsOfEnumerator(node.symbol).usesSize;
  });
  return { usesSize, usesEnumerator };
}

/** Whether a constant needs `sizeof`, directly or through an enumerator. The reference cannot evaluate it. */
export function dependsOnSizeof(expression: Expression): boolean {
  return ingredientsOf(expression).usesSize;
}

const isLiteral = ({ kind }: Expression): boolean => kind === 'NumberLiteral' || kind === 'CharacterLiteral';

/** The dimensions of the declared object itself, outermost first; not those behind a pointer or in a parameter. */
export function dimensionsOf(declarator: Declarator | undefined): ArrayDeclarator[] {
  let dimensions: ArrayDeclarator[] = [];
  for (let current = declarator; current && current.kind !== 'Identifier'; current = current.inner) {
    if (current.kind === 'ArrayDeclarator') dimensions.unshift(current);
    else if (current.kind !== 'ParenDeclarator') dimensions = [];
  }
  return dimensions;
}

/** A size that is constant in C, but that makes the array variable-length for the reference. */
export function hasComputedSize({ size }: ArrayDeclarator): boolean {
  const inner = size && skipParens(size);
  if (!inner || isLiteral(inner)) return false;
  if (inner.kind === 'Identifier') return inner.symbol?.kind === 'enumerator' && dependsOnSizeof(inner);
  return (inner.kind === 'SizeExpression' && inner.operator === 'countof') || integerValue(inner) !== undefined;
}

/** A size that can have another value when the reference evaluates it again. */
export function hasChangingSize({ size }: ArrayDeclarator): boolean {
  if (!size || integerValue(size) !== undefined) return false;
  return findAll(size, 'Identifier').some(
    ({ symbol }) => symbol && ['variable', 'parameter', 'function'].includes(symbol.kind) && !isConst(symbol.type),
  );
}

/** Whether the list is that of an array whose size is left for the list to decide. */
export function decidesSize({ parent }: InitializerList): boolean {
  const owner = parent?.kind === 'CompoundLiteral' ? parent.typeName : parent;
  if (owner?.kind !== 'InitDeclarator' && owner?.kind !== 'TypeName') return false;
  const [outermost] = dimensionsOf(owner.declarator);
  return outermost !== undefined && !outermost.size;
}

/** Whether the items run on into the parts of an element, in an array whose size they decide. */
export function elidesBraces(list: InitializerList): boolean {
  if (!decidesSize(list) || isFlatList(list) || hasDesignators(list)) return false;
  return itemsOf(list).some(({ path }, index) => path.length > 0 && path[0] !== index);
}

export function hasDesignators({ items }: InitializerList): boolean {
  return items.some(({ kind }) => kind === 'DesignatedInitializer');
}

/** The reference reads a literal, and an enumerator that is not computed from another one. */
export function isUnreadableIndex({ index }: IndexDesignator): boolean {
  if (index.kind === 'ValueRange') return true;
  const inner = skipParens(index);
  if (inner.kind !== 'Identifier') return !isLiteral(inner);
  const { usesSize, usesEnumerator } = inner.symbol ? ingredientsOfEnumerator(inner.symbol) : none;
  return usesSize || usesEnumerator;
}

export function isRecordValue({ value, target }: InitializerItem): boolean {
  return target.kind === 'record' && value.kind !== 'InitializerList';
}

/**
 * After a value for a whole structure, the reference goes on with that structure's second member. A designator sets
 * it right, except in an array. These are the values that are followed by an item which it then misplaces.
 */
export function derailingValuesOf(list: InitializerList): InitializerItem[] {
  if (isFlatList(list)) return [];
  const items = itemsOf(list);
  return items.filter((item, index) => {
    const next = items.at(index + 1);
    return next && isRecordValue(item) && (list.type.kind === 'array' || next.node.kind !== 'DesignatedInitializer');
  });
}

export function isWideString(node: Node | undefined): boolean {
  if (node?.kind === 'ParenExpression') return isWideString(node.expression);
  return node?.kind === 'StringLiteral' && node.parts.some(({ text }) => /^[LuU]"/.test(text));
}

/** The items for an array's last element that come before an item for another one. The reference has stopped by then. */
export function earlyLastElementsOf(list: InitializerList): InitializerItem[] {
  if (list.type?.kind !== 'array' || !hasDesignators(list)) return [];
  const items = itemsOf(list);
  const last = (typeof list.type.length === 'number' ? list.type.length : lengthOf(list)) - 1;
  const lastOther = items.findLastIndex(({ path }) => path[0] !== last);
  return items.slice(0, Math.max(lastOther, 0)).filter(({ path }) => path[0] === last);
}

/** The number of elements that the list of an array reaches. */
export function lengthOf(list: InitializerList): number {
  return itemsOf(list).reduce(
    (most, { path: [index] }) => Math.max(most, typeof index === 'number' ? index + 1 : 0),
    0,
  );
}
