// An object of a managed type is constructed. Any other is initialized as in C, unless only a constructor fits.
import { DiagnosticError } from '../../source/diagnostic.js';
import type { CompoundLiteral, Expression, Initializer, Node } from '../../syntax/nodes.js';
import { skipParens } from '../../syntax/traverse.js';
import { zeroCost } from '../../types/costs.js';
import type { Entity } from '../../types/entities.js';
import { arrayOf, unqualified } from '../../types/intern.js';
import { isAggregate, isInteger } from '../../types/predicates.js';
import { spellType } from '../../types/spelling.js';
import type { ArrayType, Type } from '../../types/type.js';
import {
  addressOf,
  constant,
  elementOf,
  hiddenVariable,
  isLvalue,
  memberOf,
  named,
  steps,
  subscript,
  temporary,
} from '../core/build.js';
import type * as core from '../core/index.js';
import { resolveTypeName } from '../declarations/declarators.js';
import { integerValue } from '../constants.js';
import { walkInitializer } from '../initializers.js';
import { readString } from '../literals.js';
import { Candidate, realize, type Site } from './candidate.js';
import type { CforallContext } from './context.js';
import { interpret } from './expressions.js';
import { applyLifetime, construct, forElements, isManaged, managedTemporary } from './lifetimes.js';
import { failure, FollowUpError, unlessRejected } from './messages.js';
import { converted, pickFor, pickInitial } from './select.js';

export interface Initialization {
  readonly initializer?: core.Initializer;
  readonly construct?: core.Expression;
  /** What an array of unstated size gets. */
  readonly length?: number;
}

/** Interprets each expression once, however many ways of initializing are tried. */
type Reader = (node: Expression) => Candidate[];

function readerFor(cx: CforallContext): Reader {
  const known = new Map<Expression, Candidate[]>();
  return (node) => known.get(node) ?? (known.set(node, interpret(cx, node)).get(node) as Candidate[]);
}

/** `role` is `result` for a function's, and `static` for an object with static storage. */
export function initialize(
  cx: CforallContext,
  object: core.Expression,
  node: Initializer | undefined,
  at: Site,
  role?: 'result' | 'static',
): Initialization {
  const { type } = object;
  if (!node) return { construct: applyLifetime(cx, '?{}', object) };
  const read = readerFor(cx);
  // A result is always constructed, so `return f()` is ambiguous if an `f` that gives the first member exists too.
  const isContested =
    role === 'result' && type.kind === 'record' && node.kind !== 'InitializerList' && read(node).length > 1;
  if (isContested || isManaged(cx, type) || (node.kind === 'InitializerList' && holdsGenericValue(type)))
    return constructFrom(cx, read, object, node, at);
  try {
    return initializeAsC(cx, type, node, read, role || holdsGenericValue(type) ? pickFor : pickInitial);
  } catch (error) {
    if (!(error instanceof DiagnosticError) || error instanceof FollowUpError) throw error;
    if (!mayBeConstructed(type) && !(role && type.kind === 'record')) throw error;
    const made = unlessRejected(() => constructFrom(cx, read, object, node, at));
    if (!made) throw error;
    return made;
  }
}

/** A member whose type is a plain type variable makes a generic record managed, whatever the type argument is. */
function holdsGenericValue(type: Type): boolean {
  if (type.kind === 'array') return holdsGenericValue(type.element);
  if (type.kind === 'variable') return type.parameter.sort === 'object';
  return type.kind === 'record' && (type.record.members ?? []).some((member) => holdsGenericValue(member.type));
}

/** A scalar may have a declared constructor, and the reference constructs every instance of a generic record. */
function mayBeConstructed(type: Type): boolean {
  return type.kind === 'record' ? type.typeArguments.length > 0 : type.kind !== 'array' && type.kind !== 'reference';
}

function constructFrom(
  cx: CforallContext,
  read: Reader,
  object: core.Expression,
  node: Initializer,
  at: Site,
): Initialization {
  const items = node.kind === 'InitializerList' ? node.items : [node];
  if (node.kind === 'InitializerList') node.type = object.type;
  const values = items.map((item) => {
    if (item.kind !== 'DesignatedInitializer') return item;
    throw failure(
      item,
      'designated-managed',
      `${spellType(object.type)} has constructors, so it takes designators only with @=`,
    );
  });
  if (object.type.kind === 'array') return constructElements(cx, read, object, object.type, values, at);
  const args = values.map((value) => {
    if (value.kind !== 'InitializerList') return read(value);
    throw failure(
      value,
      'nested-managed',
      `${spellType(object.type)} has constructors, so its braces nest only with @=`,
    );
  });
  return { construct: steps([construct(cx, object, args, at)]) };
}

/** Elements without an initializer are default-constructed. */
function constructElements(
  cx: CforallContext,
  read: Reader,
  object: core.Expression,
  declared: ArrayType,
  values: readonly Initializer[],
  at: Site,
): Initialization {
  const type = declared.length === undefined ? arrayOf(declared.element, values.length) : declared;
  if (typeof type.length === 'number' && values.length > type.length)
    throw failure(at, 'excess-initializer', 'there are more initializers than elements');
  const given = values.map(
    (value, index) => constructFrom(cx, read, subscript(object, constant(index, at.first)), value, value).construct,
  );
  // The default constructor must exist even if no element needs it.
  const rest = forElements(type, values.length, false, object, (index) =>
    applyLifetime(cx, '?{}', subscript(object, index)),
  );
  return { construct: steps([...given, type.length === values.length ? undefined : rest]), length: values.length };
}

export function initializeAsC(
  cx: CforallContext,
  type: Type,
  node: Initializer,
  read?: Reader,
  pick = pickInitial,
): Initialization {
  const candidatesOf = read ?? readerFor(cx);
  if (node.kind !== 'InitializerList') {
    const string = skipParens(node);
    const length = string.kind === 'StringLiteral' ? readString(string.parts, 'cforall').units.length + 1 : undefined;
    return { initializer: valueFor(cx, node, candidatesOf(node), type, pick), length };
  }
  const parts: core.InitializerList['parts'][number][] = [];
  const fills = (value: Expression, target: Type): boolean =>
    target.kind === 'array'
      ? isStringFor(value, target)
      : candidatesOf(value).some(
          (each) => each.type.kind === target.kind && converted(each, unqualified(target), value),
        );
  const [first] = node.items;
  if (
    node.items.length === 1 &&
    first.kind !== 'InitializerList' &&
    first.kind !== 'DesignatedInitializer' &&
    (mayBeConstructed(type) || type.kind === 'reference')
  ) {
    node.type = type;
    if (!isAggregate(type) || fills(first, type))
      return { initializer: valueFor(cx, first, candidatesOf(first), type, pick) };
  }
  const { length } = walkInitializer(type, node, {
    index: (expression) => cx.constant(expression, 'a designator'),
    initializesWhole: fills,
    member(name, member) {
      if (!member) throw failure(name, 'no-member', `there is no member '${name.name}' to initialize`);
      cx.use(member, name);
    },
    leaf(value, target, path) {
      if (target.kind === 'error')
        throw failure(value, 'excess-initializer', 'there is nothing left for this to initialize');
      const converted = valueFor(cx, value, candidatesOf(value), target, pick);
      for (const each of pathsOf(value, path)) parts.push({ path: each, value: converted });
    },
  });
  return { initializer: { kind: 'InitializerList', parts }, length };
}

/** A range in a designator stands for each of its indexes. */
function pathsOf(value: Node, path: readonly (Entity | number)[]): (Entity | number)[][] {
  const designator = value.parent?.kind === 'DesignatedInitializer' ? value.parent.designators.at(-1) : undefined;
  const range =
    designator?.kind === 'IndexDesignator' && designator.index.kind === 'ValueRange' ? designator.index : undefined;
  const [low, high] = [range && integerValue(range.low), path.at(-1)];
  if (low === undefined || typeof high !== 'number') return [[...path]];
  return Array.from({ length: high - Number(low) + 1 }, (_, offset) => [...path.slice(0, -1), Number(low) + offset]);
}

function isStringFor(value: Expression, target: ArrayType): boolean {
  return skipParens(value).kind === 'StringLiteral' && isInteger(target.element);
}

function valueFor(
  cx: CforallContext,
  node: Expression,
  candidates: readonly Candidate[],
  target: Type,
  pick: typeof pickFor,
): core.Expression {
  if (target.kind === 'array') {
    if (!isStringFor(node, target)) throw failure(node, 'no-conversion', 'an array is initialized by a list in braces');
    return realize(candidates[0]);
  }
  const value = realize(pick(candidates, unqualified(target), node));
  return target.kind === 'reference' ? outliving(cx, bindingOf(value, target)) : value;
}

/** The pointer that a reference of this type stores in order to stand for the object. */
export function bindingOf(object: core.Expression, type: Type): core.Expression {
  return type.kind === 'reference' ? addressOf(bindingOf(object, type.target)) : object;
}

/** A temporary that a declared reference binds to lives as long as the reference. */
function outliving(cx: CforallContext, pointer: core.Expression): core.Expression {
  if (pointer.kind !== 'AddressOf' || pointer.operand.kind !== 'Temporary') return pointer;
  const { symbol, value, construct, destroy, at } = pointer.operand;
  hoist(cx, { kind: 'Declare', symbol, initializer: value && outliving(cx, value), construct, destroy, at });
  return { ...pointer, operand: named(symbol, at) };
}

function hoist(cx: CforallContext, declare: core.Declare): void {
  if (!cx.frame)
    Object.assign(declare.symbol, { storage: 'static', linkage: 'internal', name: `_object${cx.items.length}` });
  cx.output.push(declare);
}

export function partAt(object: core.Expression, path: readonly (Entity | number)[]): core.Expression {
  return path.reduce((whole: core.Expression, step) => {
    if (typeof step !== 'number') return memberOf(whole, step);
    return whole.type.kind === 'tuple' ? elementOf(whole, step) : subscript(whole, constant(step, whole.at));
  }, object);
}

export function withLength(type: Type, length: number | undefined): Type {
  return type.kind === 'array' && type.length === undefined && length !== undefined
    ? arrayOf(type.element, length)
    : type;
}

export function interpretCompoundLiteral(cx: CforallContext, node: CompoundLiteral): Candidate {
  const type = resolveTypeName(cx, node.typeName);
  if (type.kind === 'error') throw new FollowUpError(node);
  const value = literalOf(cx, type, node);
  return new Candidate(value.type, true, zeroCost, () => value);
}

function literalOf(cx: CforallContext, declared: Type, node: CompoundLiteral): core.Expression {
  const { initializer: list, isUnmanaged, first: at } = node;
  const symbol = hiddenVariable(declared, 'literal');
  const made = isUnmanaged ? initializeAsC(cx, declared, list) : initialize(cx, named(symbol, at), list, node);
  const type = (symbol.type = withLength(declared, made.length));
  if (made.initializer?.kind === 'InitializerList') return { kind: 'Literal', initializer: made.initializer, type, at };
  if (made.initializer) {
    if (type.kind === 'record' || type.kind === 'tuple')
      return isLvalue(made.initializer) ? temporary(made.initializer, type) : made.initializer;
    return {
      kind: 'Literal',
      initializer: { kind: 'InitializerList', parts: [{ path: [], value: made.initializer }] },
      type,
      at,
    };
  }
  const destroy = applyLifetime(cx, '^?{}', named(symbol, at));
  if (!runsOnceWithItsStatement(node))
    return { ...managedTemporary(cx, type, { at }, () => made.construct), symbol, destroy };
  hoist(cx, { kind: 'Declare', symbol, initializer: undefined, construct: made.construct, destroy, at });
  return named(symbol, at);
}

/** Only such a literal can be declared before its statement, and so live until the end of the block. */
function runsOnceWithItsStatement({ parent }: Node): boolean {
  switch (parent?.kind) {
    case 'ExpressionStatement':
    case 'ReturnStatement':
    case 'InitDeclarator':
      return true;
    case 'BinaryExpression':
      return parent.operator !== '&&' && parent.operator !== '||' && runsOnceWithItsStatement(parent);
    case 'CallExpression':
    case 'ParenExpression':
    case 'UnaryExpression':
    case 'AssignmentExpression':
    case 'MemberExpression':
    case 'CastExpression':
    case 'InitializerList':
    case 'CompoundLiteral':
      return runsOnceWithItsStatement(parent);
    default:
      return false;
  }
}
