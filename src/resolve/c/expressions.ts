// Types expressions bottom-up by C's rules, as gcc applies them. What cannot be typed gets the error type, which
// causes no further messages.
import { didYouMean } from '../../source/nearest.js';
import type {
  BinaryExpression,
  CallExpression,
  Expression,
  GenericSelection,
  Identifier,
  MemberExpression,
  StatementExpression,
  SubscriptExpression,
} from '../../syntax/nodes.js';
import { charType, sizeType } from '../../types/arithmetic.js';
import { Entity } from '../../types/entities.js';
import { addQualifiers, arrayOf, decay, errorType, pointerTo, unqualified, voidType } from '../../types/intern.js';
import { findMemberPath } from '../../types/members.js';
import { isInteger } from '../../types/predicates.js';
import { memberType } from '../../types/substitute.js';
import { Qualifier, type Type } from '../../types/type.js';
import { resolveTypeName } from '../declarations/declarators.js';
import { selectedAssociation } from '../generic-selection.js';
import { readCharacter, readNumber, readString } from '../literals.js';
import { declareImplicitly, typeCall } from './calls.js';
import type { CContext } from './context.js';
import { typeError } from './conversions.js';
import { resolveInitializer } from './declarations.js';
import { promotedTypeOf } from './operands.js';
import { typeAssignment, typeBinary, typeConditional, typeUnary } from './operators.js';
import { resolveStatement } from './statements.js';

const functionNameVariables: ReadonlySet<string> = new Set(['__func__', '__FUNCTION__', '__PRETTY_FUNCTION__']);

export function typeExpression(cx: CContext, node: Expression): Type {
  node.isLvalue = false;
  return (node.type = computeType(cx, node));
}

function computeType(cx: CContext, node: Expression): Type {
  switch (node.kind) {
    case 'Identifier':
      return typeName(cx, node);
    case 'NumberLiteral':
      return readNumber(node.text, 'c')?.type ?? typeError(cx, node, 'invalid-number', `'${node.text}' is no number`);
    case 'CharacterLiteral':
      return readCharacter(node.text, 'c').type;
    case 'StringLiteral':
      node.isLvalue = true;
      return readString(node.parts, 'c').type;
    case 'ParenExpression':
      typeExpression(cx, node.expression);
      return standFor(node, node.expression);
    case 'UnaryExpression':
    case 'PostfixExpression':
      typeExpression(cx, node.operand);
      return typeUnary(cx, node);
    case 'BinaryExpression':
      return typeChain(cx, node);
    case 'AssignmentExpression':
      typeExpression(cx, node.left);
      typeExpression(cx, node.right);
      return typeAssignment(cx, node);
    case 'ConditionalExpression':
      typeExpression(cx, node.condition);
      if (node.consequent) typeExpression(cx, node.consequent);
      typeExpression(cx, node.alternate);
      return typeConditional(cx, node);
    case 'CommaExpression':
      return decay(node.expressions.reduce((_, item) => typeExpression(cx, item), voidType));
    case 'CastExpression':
      resolveTypeName(cx, node.typeName);
      typeExpression(cx, node.operand);
      return unqualified(node.typeName.type);
    case 'CallExpression':
      typeCallParts(cx, node);
      return typeCall(cx, node);
    case 'SubscriptExpression':
      return typeSubscript(cx, node, typeExpression(cx, node.object));
    case 'MemberExpression':
      return typeMember(cx, node, typeExpression(cx, node.object));
    case 'SizeExpression':
      if (node.operand.kind === 'TypeName') resolveTypeName(cx, node.operand);
      else typeExpression(cx, node.operand);
      return sizeType;
    case 'OffsetofExpression':
      typeMemberPath(cx, node.path, resolveTypeName(cx, node.typeName));
      return sizeType;
    case 'CompoundLiteral':
      node.isLvalue = true;
      return resolveInitializer(cx, resolveTypeName(cx, node.typeName), node.initializer);
    case 'StatementExpression':
      return typeStatementExpression(cx, node);
    case 'LabelAddress':
      cx.labels.use(node.label);
      return pointerTo(voidType);
    case 'GenericSelection':
      return typeGenericSelection(cx, node);
    default:
      return typeError(cx, node, 'not-c', 'this expression is not C');
  }
}

function standFor(node: Expression, inner: Expression): Type {
  node.isLvalue = inner.isLvalue;
  return inner.type;
}

function typeName(cx: CContext, node: Identifier): Type {
  const { name, parent } = node;
  const isCalled = parent?.kind === 'CallExpression' && parent.callee === node;
  const entity =
    cx.scope.find(name) ??
    (isCalled ? declareImplicitly(cx, node) : functionNameVariables.has(name) ? functionName(cx, name) : undefined);
  if (!entity) return typeError(cx, node, 'undeclared-name', `'${name}' is not declared`);
  cx.use(entity, node);
  if (entity.kind === 'typedef') return typeError(cx, node, 'not-a-value', `'${name}' is a type, not a value`);
  node.isLvalue = entity.kind === 'variable' || entity.kind === 'parameter';
  return entity.type;
}

function functionName(cx: CContext, name: string): Entity {
  const known = cx.functionNames.get(name);
  if (known) return known;
  const length = (cx.owner?.symbol.name.length ?? 0) + 1;
  const entity = new Entity('variable', name, arrayOf(addQualifiers(charType, Qualifier.const), length));
  entity.isImplicit = true;
  entity.storage = 'static';
  entity.owner = cx.owner;
  cx.functionNames.set(name, entity);
  return entity;
}

/** Runs down the left operands in a loop, since a long sum nests as deeply as it has terms. */
function typeChain(cx: CContext, node: BinaryExpression): Type {
  let link = node;
  while (link.left.kind === 'BinaryExpression') link = link.left;
  typeExpression(cx, link.left);
  for (; ; link = link.parent as BinaryExpression) {
    typeExpression(cx, link.right);
    link.isLvalue = false;
    link.type = typeBinary(cx, link);
    if (link === node) return link.type;
  }
}

function typeCallParts(cx: CContext, node: CallExpression): void {
  typeExpression(cx, node.callee);
  for (const argument of node.arguments) {
    if (argument.kind === 'TypeName') resolveTypeName(cx, argument);
    else typeExpression(cx, argument);
  }
}

function typeSubscript(cx: CContext, node: SubscriptExpression, objectType: Type): Type {
  const [index] = node.indexes;
  const indexType = typeExpression(cx, index);
  const [base, offset] = isInteger(objectType) ? [index, node.object] : [node.object, index];
  const pointer = decay(base.type);
  node.isLvalue = pointer.kind === 'pointer' || base.isLvalue;
  if (!isInteger(offset.type) || (pointer.kind !== 'pointer' && pointer.kind !== 'vector'))
    return typeError(cx, node, 'invalid-operands', 'a subscript does not apply to %t and %t', objectType, indexType);
  base.convertedTo = pointer;
  offset.convertedTo = promotedTypeOf(offset);
  return pointer.kind === 'pointer' ? pointer.target : pointer.element;
}

function typeMember(cx: CContext, node: MemberExpression, objectType: Type): Type {
  node.isLvalue = node.isArrow || node.object.isLvalue;
  if (!node.isArrow) return selectMember(cx, objectType, node.member);
  const pointer = decay(objectType);
  if (pointer.kind === 'pointer') return selectMember(cx, pointer.target, node.member);
  return (node.member.type = typeError(cx, node, 'invalid-operand', "'->' does not apply to %t", objectType));
}

function selectMember(cx: CContext, object: Type, name: Identifier): Type {
  const path = object.kind === 'record' ? findMemberPath(object.record, name.name) : undefined;
  if (!path) {
    const others = object.kind === 'record' ? (object.record.members ?? []).map((member) => member.name) : [];
    const hint = didYouMean(name.name, others);
    return (name.type = typeError(cx, name, 'unknown-member', `%t has no member '${name.name}'${hint}`, object));
  }
  cx.use(path[path.length - 1], name);
  return (name.type = path.reduce((type, step) => (type.kind === 'record' ? memberType(type, step) : type), object));
}

/** The second operand of `offsetof`, whose first name is a member of `root`. */
function typeMemberPath(cx: CContext, path: Expression, root: Type): Type {
  switch (path.kind) {
    case 'Identifier':
      return selectMember(cx, root, path);
    case 'MemberExpression':
      return (path.type = typeMember(cx, path, typeMemberPath(cx, path.object, root)));
    case 'SubscriptExpression':
      return (path.type = typeSubscript(cx, path, typeMemberPath(cx, path.object, root)));
    default:
      return (path.type = errorType);
  }
}

function typeStatementExpression(cx: CContext, { body }: StatementExpression): Type {
  resolveStatement(cx, body);
  let last = body.items.at(-1);
  while (last?.kind === 'LabeledStatement') last = last.body;
  return last?.kind === 'ExpressionStatement' ? decay(last.expression.type) : voidType;
}

function typeGenericSelection(cx: CContext, node: GenericSelection): Type {
  const control = typeExpression(cx, node.control);
  for (const { typeName, value } of node.associations) {
    if (typeName) resolveTypeName(cx, typeName);
    typeExpression(cx, value);
  }
  const selected = selectedAssociation(node);
  return selected
    ? standFor(node, selected.value)
    : typeError(cx, node, 'no-association', 'no arm matches %t', control);
}
