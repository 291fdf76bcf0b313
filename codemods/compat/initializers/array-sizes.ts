// For the reference, any size but a literal or an enumerator makes an array variable-length. It cannot initialize such
// an array as C does, nor match it with another of the same size. So a constant size is given a name where either matters.
import {
  closest,
  code,
  declaredName,
  dependsOnSizeof,
  dimensionsOf,
  hasChangingSize,
  hasComputedSize,
  integerValue,
} from 'cfa-migrate';
import { isConst, placeKey, skipParens, withParens } from 'cfa-migrate';
import type { ArrayDeclarator, Context, Entity, Expression, Identifier, Initializer, Type } from 'cfa-migrate';
import { anchorOf, hoistingOf } from '../statements/hoisting.js';
import { allNodes, compatCodemod, defectiveNodes, useOf } from '../support.js';
import { assignAfterwards, pointsToVariableArray } from './own-initializer.js';

export const arraySizes = compatCodemod({
  name: 'compat/array-sizes',
  description: 'Names a computed array size in an enum, so that the array is not taken for a variable-length one.',
  example: {
    before: `#define MAX_SCORE 9

int count_of(int score) {
    int seen[MAX_SCORE + 1] = { 0 };
    return seen[score];
}
`,
    after: `#define MAX_SCORE 9

int count_of(int score) {
    enum { seen_size = MAX_SCORE + 1 };
    int seen[seen_size] = { 0 };
    return seen[score];
}
`,
  },
  plan(context) {
    const needed = new Set(dimensionsToName(context).filter(hasComputedSize).map(keyOf));
    for (const dimension of allNodes(context, 'ArrayDeclarator')) {
      if (needed.has(keyOf(dimension)) && hasComputedSize(dimension) && !clearInstead(context, dimension))
        nameSize(context, dimension);
    }
    for (const typedef of defectiveNodes(context, 'variable-length-typedef', 'InitDeclarator')) {
      for (const dimension of dimensionsOf(typedef.declarator).filter(hasChangingSize)) freezeSize(context, dimension);
    }
    storePointersAsVoid(context);
  },
});

const keyOf = ({ last }: ArrayDeclarator): string => placeKey(last);

function dimensionsToName(context: Context): ArrayDeclarator[] {
  const dimensions: ArrayDeclarator[] = [];
  const seen = new Set<Entity>();
  const enterDeclared = (entity: Entity | undefined): void => {
    if (!entity || seen.has(entity)) return;
    seen.add(entity);
    if (entity.definition?.kind === 'InitDeclarator') {
      dimensions.push(...dimensionsOf(entity.definition.declarator));
      enter(entity.definition.type);
    }
  };
  const enter = (type: Type): void => {
    enterDeclared(type.alias);
    if (type.kind === 'array') enter(type.element);
    else if (type.kind === 'record') type.record.members?.forEach(enterDeclared);
  };
  for (const { symbol, initializer, type } of allNodes(context, 'InitDeclarator')) {
    if (initializer && (initializer.kind === 'InitializerList' || type.kind === 'array')) enterDeclared(symbol);
  }
  for (const { typeName } of allNodes(context, 'CompoundLiteral')) {
    dimensions.push(...dimensionsOf(typeName.declarator));
    enter(typeName.type);
  }
  return [...dimensions, ...allNodes(context, 'ArrayDeclarator').filter(isLocalRowSize)];
}

/** The reference copies a local's computed sizes to variables, and then its rows match those of no other array. */
function isLocalRowSize(dimension: ArrayDeclarator): boolean {
  const symbol = closest(dimension, 'InitDeclarator', 'TypeName', 'ParameterDeclaration');
  if (symbol?.kind !== 'InitDeclarator' || symbol.symbol?.storage !== 'automatic') return false;
  const isRow = dimension !== dimensionsOf(symbol.declarator).at(0);
  const isIndexed = (use: Identifier): boolean => withParens(use).parent?.kind === 'SubscriptExpression';
  return isRow && (symbol.type.kind === 'pointer' || !symbol.symbol.uses.every(isIndexed));
}

function baseNameOf(dimension: ArrayDeclarator): string {
  return `${declaredName(dimension)?.name ?? 'array'}_size`;
}

function nameSize(context: Context, dimension: ArrayDeclarator): void {
  const { size } = dimension;
  if (!size) return;
  const change = context.change(dimension, 'name the size of the array');
  const anchor = anchorOf(dimension);
  const name = context.freshName(baseNameOf(dimension), size);
  // The reference cannot evaluate `sizeof`. The assertion stops the build on a platform where the number is wrong.
  const definition = dependsOnSizeof(size)
    ? code`enum { ${name} = ${`${integerValue(size)}`} }; _Static_assert(${name} == ${size}, "${name} is wrong on this platform");`
    : code`enum { ${name} = ${size} };`;
  change.insertBefore(anchor, definition).replace(useOf(context, size), name);
}

/** A local array that starts as all zeros needs no size that the reference understands. Returns whether it is one. */
function clearInstead(context: Context, dimension: ArrayDeclarator): boolean {
  const declarator = closest(dimension, 'InitDeclarator', 'TypeName');
  if (declarator?.kind !== 'InitDeclarator' || !dimension.size || !dependsOnSizeof(dimension.size)) return false;
  const { symbol, initializer, parent } = declarator;
  if (symbol?.storage !== 'automatic' || isConst(symbol.type) || !initializer || !isAllZero(initializer)) return false;
  if (dimensionsOf(declarator.declarator).length > 1 || parent?.parent?.kind !== 'Block' || hoistingOf(parent))
    return false;
  assignAfterwards(context, declarator, (name) => code`__builtin_memset(${name}, 0, sizeof ${name})`);
  return true;
}

function isAllZero(initializer: Initializer): boolean {
  if (initializer.kind === 'StringLiteral') return initializer.parts.every(({ text }) => text === '""');
  if (initializer.kind !== 'InitializerList') return !initializer.first.expansion && integerValue(initializer) === 0n;
  return initializer.items.every((item) => item.kind !== 'DesignatedInitializer' && isAllZero(item));
}

function freezeSize(context: Context, dimension: ArrayDeclarator): void {
  const { size } = dimension;
  if (!size) return;
  const name = context.freshName(baseNameOf(dimension), size);
  context
    .change(dimension, 'evaluate the size once')
    .insertBefore(anchorOf(dimension), code`const size_t ${name} = ${size};`)
    .replace(useOf(context, size), name);
}

/** No value converts to a pointer to a variable-length array, not even by a cast. Such a pointer is stored as `void *`. */
function storePointersAsVoid(context: Context): void {
  const withoutCast = (value: Expression): Expression => {
    const inner = skipParens(value);
    return inner.kind === 'CastExpression' && pointsToVariableArray(inner.type) ? inner.operand : value;
  };
  for (const declarator of allNodes(context, 'InitDeclarator')) {
    const { initializer, type } = declarator;
    if (!initializer || initializer.kind === 'InitializerList' || !pointsToVariableArray(type)) continue;
    assignAfterwards(context, declarator, (name) => code`*(void **)&${name} = ${withoutCast(initializer)}`);
  }
  for (const node of allNodes(context, 'AssignmentExpression')) {
    if (node.operator !== '=' || !pointsToVariableArray(node.left.type)) continue;
    context
      .change(node, "store the pointer as 'void *'")
      .replace(node, code`*(void **)&${node.left} = ${withoutCast(node.right)}`);
  }
}
