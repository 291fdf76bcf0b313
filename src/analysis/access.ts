// What an expression's context does with it. Both questions are answered by climbing from the expression.
import type { Expression, Node } from '../syntax/nodes.js';
import { closest, isExpression, skipParens } from '../syntax/traverse.js';
import type { Type } from '../types/type.js';
import { callThrough, calleeOf, calleeTypeOf, isCall, parameterPositionOf, withParens } from './calls.js';

/**
 * `update` reads and then writes. `address` is `&x` or the decay of an array or a function. `bind` gives the object to
 * a Cforall reference or a `with`. `discard` evaluates it for nothing, as in `(void)x`.
 */
export type AccessKind = 'read' | 'write' | 'update' | 'address' | 'bind' | 'call' | 'discard' | 'unevaluated';

export interface Access {
  readonly kind: AccessKind;
  /** False if only a member or an element is touched. */
  readonly isWhole: boolean;
  /** The lvalue that is touched, with its parentheses: `s.a[1]` for the `s` in `s.a[1] = 0`. */
  readonly object: Expression;
  /** Where it happens: the assignment, the `&`, the call that binds it, or for a read and a decay the object. */
  readonly at: Node;
}

/** How the object that an lvalue names is accessed. The name of a reference stands for the object referred to. */
export function accessOf(expression: Expression): Access {
  let object = withParens(expression);
  let isWhole = true;
  for (let part = partOf(object); part; part = partOf(object)) [object, isWhole] = [withParens(part), false];
  const [kind, at] = isUnevaluated(object) ? (['unevaluated', object] as const) : classify(object);
  return { kind, isWhole, object, at };
}

/** The parent, if it selects a member or an element of this very object. */
function partOf(object: Expression): Expression | undefined {
  const { parent } = object;
  switch (parent?.kind) {
    case 'MemberExpression':
    case 'TupleIndexExpression':
    case 'MemberTupleExpression':
      // A member's name stands for the selection, so that the uses of members can be classified too.
      if (parent.object !== object) return parent;
      return !parent.isArrow || object.type?.kind === 'array' ? parent : undefined;
    case 'SubscriptExpression':
      return object.type?.kind === 'array' || (object.type?.kind === 'vector' && parent.object === object)
        ? parent
        : undefined;
    case 'UnaryExpression':
      if (parent.operator === '*') return object.type?.kind === 'array' ? parent : undefined;
      return parent.operator.startsWith('__') ? parent : undefined;
    default:
      return undefined;
  }
}

function classify(object: Expression): readonly [AccessKind, Node] {
  const parent = object.parent as Node;
  if (callThrough(object) && object.type?.kind === 'function') return ['call', parent];
  if (parent.kind === 'UnaryExpression' && parent.operator === '&') return ['address', parent];
  if (parent.kind === 'LabelAddress') return ['address', parent];
  if (isBound(object)) return ['bind', parent];
  if (object.type?.kind === 'array' || object.type?.kind === 'function') return ['address', object];
  switch (parent.kind) {
    case 'AssignmentExpression':
      if (parent.left !== object) break;
      return [parent.operator === '=' || parent.operator === '@=' ? 'write' : 'update', parent];
    case 'UnaryExpression':
    case 'PostfixExpression':
      if (parent.operator === '++' || parent.operator === '--') return ['update', parent];
      break;
    case 'LifetimeCallExpression':
      if (parent.object === object) return [parent.operator === '?{}' ? 'write' : 'update', parent];
      break;
    case 'TupleExpression': {
      const outer = classify(withParens(parent));
      if (outer[0] !== 'read') return outer;
      break;
    }
    case 'AsmOperand':
      if (parent.constraint.parts.some(({ text }) => /[=+m]/.test(text))) return ['update', parent];
      break;
  }
  return [isDiscarded(object) ? 'discard' : 'read', object];
}

function isBound(object: Expression): boolean {
  const parent = object.parent as Node;
  if (parent.kind === 'WithStatement' || parent.kind === 'FunctionDefinition') return true;
  return object.convertedTo?.kind === 'reference' || receivingTypeOf(object, parent)?.kind === 'reference';
}

function receivingTypeOf(object: Expression, parent: Node): Type | undefined {
  switch (parent.kind) {
    case 'InitDeclarator':
      return parent.type;
    case 'CastExpression':
      return parent.typeName.type;
    case 'ReturnStatement': {
      const type = closest(parent, 'FunctionDefinition')?.symbol.type;
      return type?.kind === 'function' ? type.result : undefined;
    }
    case 'InitializerList': {
      const members = parent.type?.kind === 'record' ? parent.type.record.members : undefined;
      return members?.find(({ type }) => type.kind === 'reference')?.type;
    }
    default: {
      const parameters = calleeTypeOf(parent)?.parameters;
      const reference = parameters?.find(({ kind }) => kind === 'reference');
      if (!reference || callThrough(object)) return undefined;
      const position = parameterPositionOf(parent, object);
      return position === undefined ? reference : parameters?.[position];
    }
  }
}

/** Whether nothing uses the expression's value. */
export function isDiscarded(expression: Expression): boolean {
  const outer = withParens(expression);
  const { parent } = outer;
  switch (parent?.kind) {
    case 'ExpressionStatement': {
      const block = parent.parent;
      const isValue = block?.kind === 'Block' && block.parent?.kind === 'StatementExpression';
      return !isValue || block.items.at(-1) !== parent || isDiscarded(block.parent as Expression);
    }
    case 'CommaExpression':
      return parent.expressions.at(-1) !== outer || isDiscarded(parent);
    case 'CastExpression':
      return parent.typeName.type?.kind === 'void';
    case 'ForStatement':
    case 'LoopControl':
      return parent.condition !== outer;
    default:
      return false;
  }
}

/** Whether the node lies in an operand that is only looked at for its type, such as that of `sizeof`. */
export function isUnevaluated(node: Node): boolean {
  for (let inner = node, outer = node.parent; outer; inner = outer, outer = outer.parent) {
    if (outer.kind === 'SizeExpression' || outer.kind === 'OperandSpecifier')
      return !isVariablySized(outer.operand.type);
    if (outer.kind === 'OffsetofExpression' && inner.kind === 'Identifier') return true;
    if (outer.kind === 'GenericSelection' && outer.control === inner) return true;
    if (outer.kind === 'Block' && outer.parent?.kind !== 'StatementExpression') return false;
    // Stopping here keeps the climb short in a long chain of `else if`.
    if (outer.kind === 'IfStatement' && outer.parent?.kind === 'IfStatement') return false;
  }
  return false;
}

export function isVariablySized(type: Type | undefined): boolean {
  return type?.kind === 'array' && (typeof type.length === 'object' || isVariablySized(type.element));
}

/** Whether the expression is written as a null pointer: `0`, in any parentheses and casts. */
export function isNullLiteral(expression: Expression): boolean {
  const inner = skipCasts(expression);
  return inner.kind === 'NumberLiteral' && /^0x?0*[ulp]*$/i.test(inner.text);
}

export function skipCasts(expression: Expression): Expression {
  let inner = skipParens(expression);
  while (inner.kind === 'CastExpression') inner = skipParens(inner.operand);
  return inner;
}

export type PointerUse =
  /** `*p` and `p->m`, or with `index`, `p[i]`. */
  | { readonly kind: 'dereference' | 'index'; readonly at: Expression; readonly access: Access }
  /** The position is unknown after a tuple. */
  | { readonly kind: 'argument'; readonly at: Expression; readonly position: number | undefined }
  /** `at` is a value made from the pointer: a sum, a cast, or a conditional or comma expression that yields it. */
  | { readonly kind: 'arithmetic' | 'cast' | 'yield'; readonly at: Expression }
  /** `at` is an assignment or a declarator. */
  | { readonly kind: 'store'; readonly at: Node }
  /** `assign`, `step` and `address` touch the pointer variable itself: `p = q`, `p++` and `&p`. */
  | { readonly kind: 'assign' | 'step' | 'address'; readonly at: Node }
  | { readonly kind: 'null-test' | 'compare' | 'return' | 'discard' | 'unevaluated' | 'other'; readonly at: Node };

/** What is done with an expression whose value is a pointer. A dereference under `sizeof` is still a dereference. */
export function pointerUseOf(pointer: Expression): PointerUse {
  const outer = withParens(pointer);
  const at = outer.parent as Node;
  if (isExpression(at) && dereferences(at, outer)) return { kind: 'dereference', at, access: accessOf(at) };
  if (at.kind === 'SubscriptExpression' && !calleeOf(at)) return { kind: 'index', at, access: accessOf(at) };
  if (isUnevaluated(outer)) return { kind: 'unevaluated', at };
  if (outer.type?.kind !== 'array') {
    const [kind, where] = classify(outer);
    if (kind === 'write') return { kind: 'assign', at: where };
    if (kind === 'update') return { kind: 'step', at: where };
    if (kind === 'address' || kind === 'bind') return { kind: 'address', at: where };
  }
  if (isDiscarded(outer)) return { kind: 'discard', at };
  if (isCall(at) && isExpression(at) && !callThrough(outer))
    return { kind: 'argument', at, position: parameterPositionOf(at, outer) };
  return valueUseOf(outer, at);
}

function dereferences(node: Expression, pointer: Expression): boolean {
  if (node.kind === 'UnaryExpression') return node.operator === '*' && !calleeOf(node);
  return 'isArrow' in node && node.isArrow && node.object === pointer;
}

function valueUseOf(value: Expression, at: Node): PointerUse {
  switch (at.kind) {
    case 'BinaryExpression':
      if (at.operator === '&&' || at.operator === '||') return { kind: 'null-test', at };
      if (at.operator === '+' || (at.operator === '-' && at.type?.kind === 'pointer'))
        return { kind: 'arithmetic', at };
      return { kind: isNullLiteral(at.left === value ? at.right : at.left) ? 'null-test' : 'compare', at };
    case 'UnaryExpression':
      return at.operator === '!' ? { kind: 'null-test', at } : { kind: 'yield', at };
    case 'ConditionalExpression':
      return at.condition === value && at.consequent ? { kind: 'null-test', at } : { kind: 'yield', at };
    case 'CommaExpression':
      return { kind: 'yield', at };
    case 'CastExpression':
      return { kind: 'cast', at };
    case 'AssignmentExpression':
    case 'InitDeclarator':
      return { kind: 'store', at };
    case 'ReturnStatement':
      return { kind: 'return', at };
    case 'IfStatement':
    case 'WhileStatement':
    case 'DoStatement':
    case 'ForStatement':
    case 'LoopControl':
      return { kind: 'null-test', at };
    default:
      return { kind: 'other', at };
  }
}
