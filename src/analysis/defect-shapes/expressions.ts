import type { CallExpression, CompoundLiteral, Expression, Node } from '../../syntax/nodes.js';
import type { ArrayDeclarator, ConditionalExpression, Identifier, ParameterDeclaration } from '../../syntax/nodes.js';
import { findAll, isExpression, skipParens, walk } from '../../syntax/traverse.js';
import type { Entity } from '../../types/entities.js';
import { decay } from '../../types/intern.js';
import { isArithmetic } from '../../types/predicates.js';
import type { Type } from '../../types/type.js';
import { isUnevaluated } from '../access.js';
import { dimensionsOf } from './initializers.js';

/** `a[i]` or `*p`, which the reference treats as a call that returns a reference. */
export function isElement(expression: Expression): boolean {
  const inner = skipParens(expression);
  return inner.kind === 'SubscriptExpression' || (inner.kind === 'UnaryExpression' && inner.operator === '*');
}

export function isAddressOfElement(expression: Expression | undefined): boolean {
  const inner = expression && skipParens(expression);
  return inner?.kind === 'UnaryExpression' && inner.operator === '&' && isElement(inner.operand);
}

export function hasElementOfOtherType({ type, consequent, alternate }: ConditionalExpression): boolean {
  if (!type || !isArithmetic(type)) return false;
  const [first, second] = [consequent?.type?.bare, alternate.type?.bare];
  return (
    first !== second && [consequent, alternate].some((arm) => arm && isElement(arm) && arm.type?.bare !== type.bare)
  );
}

/** A call is safe when its function is a name or a member, with or without `*`, and names no type. */
export function callsComputedFunction({ callee }: CallExpression): boolean {
  let inner = skipParens(callee);
  if (inner.kind === 'UnaryExpression' && inner.operator === '*') {
    inner = skipParens(inner.operand);
    if (inner.type?.kind === 'pointer' && inner.type.target.kind === 'pointer') return true;
  }
  const computed = ['SubscriptExpression', 'CallExpression', 'ConditionalExpression', 'CastExpression'];
  return (computed.includes(inner.kind) && callee.type?.kind !== 'record') || namesDeclaredType(inner);
}

/** The reference's passes skip the function of a call, so a tag or a typedef in it is never looked up. */
export function namesDeclaredType(callee: Expression): boolean {
  let found = false;
  if (callee.kind !== 'Identifier')
    walk(
      callee,
      ({ kind }) => !(found ||= kind === 'NamedType' || kind === 'RecordSpecifier' || kind === 'EnumSpecifier'),
    );
  return found;
}

/** How each declaration of a function, or of a pointer to one, writes a parameter. */
export function parameterDeclarationsOf(callee: Entity | undefined, position: number): ParameterDeclaration[] {
  return (callee?.declarations ?? []).flatMap((name) => {
    let outer = name.parent;
    while (outer?.kind === 'ParenDeclarator' || outer?.kind === 'PointerDeclarator') outer = outer.parent;
    return outer?.kind === 'FunctionDeclarator' ? outer.parameters.slice(position, position + 1) : [];
  });
}

/** The reference casts an argument for such a parameter to the array type, as it is written. */
export function isSizedArray({ declarator }: ParameterDeclaration): boolean {
  return dimensionsOf(declarator).slice(0, 1).some(hasSize);
}

const hasSize = ({ size, last }: ArrayDeclarator): boolean =>
  size !== undefined || last.file.text[last.start - 1] === '*';

export function convertsToSizedArray({ callee, arguments: values }: CallExpression): boolean {
  return values.some(({ type, convertedTo }: { type?: Type; convertedTo?: Type }, position) => {
    const isConverted = type && convertedTo?.kind === 'pointer' && decay(type).bare !== convertedTo.bare;
    return isConverted && parameterDeclarationsOf(skipParens(callee).symbol, position).some(isSizedArray);
  });
}

/** `__func__` and its kin, other than in a system macro such as `assert`, where only a message shows it. */
export function isFunctionNameString({ name, first }: Identifier): boolean {
  return (name === '__func__' || name === '__FUNCTION__' || name === '__PRETTY_FUNCTION__') && !first.file.isSystem;
}

/** How the evaluation of a compound literal differs from once, at the start of its statement. */
export function timingOf(literal: CompoundLiteral): 'repeated' | 'conditional' | undefined {
  if (isUnevaluated(literal) || !readsState(literal.initializer)) return undefined;
  let timing: 'conditional' | undefined;
  for (let node: Node = literal, parent = node.parent; parent; node = parent, parent = node.parent) {
    if (parent.kind === 'WhileStatement' || parent.kind === 'DoStatement') return 'repeated';
    if (parent.kind === 'ForStatement') return node === parent.initializer ? timing : 'repeated';
    if (followsAnother(node, parent)) timing = 'conditional';
    if (!isExpression(parent) && parent.kind !== 'InitializerList' && parent.kind !== 'DesignatedInitializer') break;
  }
  return timing;
}

function followsAnother(node: Node, parent: Node): boolean {
  if (parent.kind === 'ConditionalExpression') return node !== parent.condition;
  if (parent.kind === 'CommaExpression') return node !== parent.expressions[0];
  return parent.kind === 'BinaryExpression' && node === parent.right && ['&&', '||'].includes(parent.operator);
}

function readsState(root: Node): boolean {
  return findAll(root, 'Identifier').some(
    ({ symbol, parent }) =>
      symbol?.kind === 'variable' || symbol?.kind === 'parameter' || parent?.kind === 'CallExpression',
  );
}

/** The types of the records that a call copies: its arguments and its result. */
export function recordsCopiedBy(call: CallExpression): Type[] {
  const types = [call.type, ...call.arguments.map((argument) => argument.type)];
  return types.filter((type) => type?.kind === 'record');
}

/** Whether a structure holds an array of arrays, at any depth. A union is copied as bytes, and hides what is in it. */
export function holdsMatrix(type: Type): boolean {
  if (type.kind === 'array') return type.element.kind === 'array' || holdsMatrix(type.element);
  if (type.kind !== 'record' || type.record.isUnion) return false;
  return type.record.members?.some((member) => holdsMatrix(member.type)) ?? false;
}
