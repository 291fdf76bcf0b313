// Shapes that only Cforall can spell, so that only an idiom codemod or a person writes them.
import type { AssignmentExpression, Expression, InitDeclarator, Loop, WithStatement } from '../../syntax/nodes.js';
import { findAll, skipParens } from '../../syntax/traverse.js';
import type { Entity } from '../../types/entities.js';
import { accessOf } from '../access.js';

function elementsOf(expression: Expression): Expression[] {
  const inner = skipParens(expression);
  return inner.kind === 'TupleExpression' ? inner.elements.flatMap(elementsOf) : [inner];
}

/** The targets of a tuple assignment; none for any other. */
export function tupleTargetsOf({ left }: AssignmentExpression): Expression[] {
  return skipParens(left).kind === 'TupleExpression' ? elementsOf(left) : [];
}

export function hasNoAddress(target: Expression): boolean {
  if (target.kind === 'MemberExpression') return target.member.symbol?.bitWidth !== undefined;
  return target.kind === 'Identifier' && target.symbol?.storage === 'register';
}

/** Whether a reference is read on the right after an earlier pair has assigned to it. */
export function swapsReferences(assignment: AssignmentExpression): boolean {
  const referenceIn = (part: Expression): Entity | undefined =>
    part.kind === 'Identifier' && part.symbol?.type.kind === 'reference' ? part.symbol : undefined;
  const targets = tupleTargetsOf(assignment).map(referenceIn);
  return elementsOf(assignment.right)
    .map(referenceIn)
    .some((source, index) => source && targets.slice(0, index).includes(source));
}

export function holdsNullPointerLiteral(value: Expression | undefined): boolean {
  if (!value || skipParens(value).kind !== 'TupleExpression') return false;
  return elementsOf(value).some((part) => part.kind === 'NumberLiteral' && part.text === '0p');
}

export function isTypedEnumerator(expression: Expression | undefined): boolean {
  const inner = expression && skipParens(expression);
  const enumeration = inner?.kind === 'Identifier' ? inner.symbol?.enumeration : undefined;
  return enumeration !== undefined && enumeration.flavour !== 'c';
}

export function bindsConvertedValue({ symbol, initializer }: InitDeclarator): boolean {
  if (symbol?.type.kind !== 'reference' || symbol.type.target.kind !== 'arithmetic') return false;
  if (!initializer || initializer.kind === 'InitializerList' || !initializer.isLvalue) return false;
  return initializer.type.bare !== symbol.type.target.bare;
}

export function takesInlinedEnumerator({ symbol, initializer }: InitDeclarator): boolean {
  if (symbol?.type.kind !== 'enum' || initializer?.type?.kind !== 'enum') return false;
  const source = initializer.type.enumeration;
  return symbol.type.enumeration.inherited.some(({ enumeration, offset }) => enumeration === source && offset > 0);
}

/** `with ( *p )` around an assignment to `p`. */
export function followsChangedPointer({ objects, body }: WithStatement): boolean {
  const pointers = objects
    .map(skipParens)
    .map((object) =>
      object.kind === 'UnaryExpression' && object.operator === '*' ? object.operand.symbol : undefined,
    );
  return findAll(body, 'Identifier').some(
    (name) => name.symbol && pointers.includes(name.symbol) && ['write', 'update'].includes(accessOf(name).kind),
  );
}

export function fallsToDefaultBeforeElse({ alternate, body }: Loop): boolean {
  return alternate !== undefined && findAll(body, 'FallthroughStatement').some(({ isToDefault }) => isToDefault);
}
