// The interpretations of each kind of expression.
import type {
  AssignmentExpression,
  BinaryExpression,
  CallExpression,
  CommaExpression,
  Expression,
  LabelAddress,
  LifetimeCallExpression,
  NumberLiteral,
  UnaryExpression,
} from '../../syntax/nodes.js';
import { intType } from '../../types/arithmetic.js';
import { addCosts, makeCost, zeroCost } from '../../types/costs.js';
import { decay, pointerTo, referenceTo, voidType } from '../../types/intern.js';
import { realTypeOf } from '../../types/promotions.js';
import type { Type } from '../../types/type.js';
import { addressOf, after, binary, cast, constant, dereference, hold, nothing, store } from '../core/build.js';
import type * as core from '../core/index.js';
import { readCharacter, readNumber, readString } from '../literals.js';
import { fit } from './application.js';
import { applyAll, decide, overloadOf, overloadsNamed, resolveCall, type Operands } from './calls.js';
import { Candidate, cheapest, enclosed, realize, resultKey, type Site } from './candidate.js';
import { interpretCast, interpretConditional } from './casts.js';
import type { CforallContext } from './context.js';
import {
  interpretGeneric,
  interpretGnuCall,
  interpretOffsetof,
  interpretSize,
  interpretStatementExpression,
} from './gnu.js';
import { interpretCompoundLiteral } from './initializers.js';
import { lookUp, withoutReferences } from './lookup.js';
import { ambiguity, failure, FollowUpError, unlessRejected } from './messages.js';
import {
  interpretName,
  interpretObject,
  interpretQualifiedName,
  selectMember,
  undeclared,
  withAlternatives,
} from './names.js';
import { pickAny, pickCondition, pickFor, pickVoid } from './select.js';
import { assignTuples, interpretMemberTuple, interpretTuple, selectElement } from './tuples.js';

/** Never empty: throws a `DiagnosticError` instead. */
export function interpret(cx: CforallContext, node: Expression): Candidate[] {
  const candidates = interpretations(cx, node);
  for (const candidate of candidates) candidate.node = node;
  return node.kind === 'ParenExpression' ? candidates : withAlternatives(cx, candidates);
}

export function resolveForEffect(cx: CforallContext, node: Expression): core.Expression {
  return realize(pickVoid(interpret(cx, node), node));
}

export function resolveCondition(cx: CforallContext, node: Expression): core.Expression {
  return realize(pickCondition(cx, interpret(cx, node), node));
}

function interpretations(cx: CforallContext, node: Expression): Candidate[] {
  const literal = ({ type, cText }: { type: Type; cText: string }): Candidate[] => [
    new Candidate(type, type.kind === 'array', zeroCost, () => constant(cText, node.first, type)),
  ];
  switch (node.kind) {
    case 'Identifier':
      return interpretName(cx, node);
    case 'NumberLiteral':
      return node.text === '0p' ? [nullPointer(node)] : literal(numberOf(node));
    case 'CharacterLiteral':
      return literal(readCharacter(node.text, 'cforall'));
    case 'StringLiteral':
      return literal(readString(node.parts, 'cforall'));
    case 'ParenExpression':
      return interpret(cx, node.expression).map(enclosed);
    case 'UnaryExpression':
      return interpretUnary(cx, node);
    case 'PostfixExpression':
      return resolveCall(cx, `?${node.operator}`, [interpret(cx, node.operand)], node);
    case 'BinaryExpression':
      return interpretBinary(cx, node);
    case 'AssignmentExpression':
      return interpretAssignment(cx, node);
    case 'ConditionalExpression':
      return prune(interpretConditional(cx, node), node);
    case 'CommaExpression':
      return interpretComma(cx, node);
    case 'CastExpression':
      return interpretCast(cx, node);
    case 'CallExpression':
      return interpretCall(cx, node);
    case 'PostfixCallExpression':
      return resolveCall(cx, node.callee.name, [interpret(cx, node.operand)], node, node.callee);
    case 'LifetimeCallExpression':
      return interpretLifetimeCall(cx, node);
    case 'SubscriptExpression':
      return resolveCall(
        cx,
        '?[?]',
        [node.object, ...node.indexes].map((operand) => interpret(cx, operand)),
        node,
      );
    case 'MemberExpression':
      return prune(selectMember(interpretObject(cx, node), node.member), node);
    case 'TupleIndexExpression':
      return prune(selectElement(interpretObject(cx, node), node.index, node), node);
    case 'MemberTupleExpression':
      return interpretMemberTuple(cx, node);
    case 'TupleExpression':
      return interpretTuple(cx, node);
    case 'QualifiedName':
      return interpretQualifiedName(cx, node);
    case 'SizeExpression':
      return [interpretSize(cx, node)];
    case 'OffsetofExpression':
      return [interpretOffsetof(cx, node)];
    case 'CompoundLiteral':
      return [interpretCompoundLiteral(cx, node)];
    case 'StatementExpression':
      return [interpretStatementExpression(cx, node)];
    case 'LabelAddress':
      return interpretLabelAddress(cx, node);
    case 'GenericSelection':
      return interpretGeneric(cx, node);
    case 'Placeholder':
      throw failure(node, 'unsupported', "'@' cannot stand here");
  }
}

/** Keeps the cheapest of each type. */
function prune(candidates: Candidate[], at: Site): Candidate[] {
  if (candidates.length === 1) return candidates;
  const groups = new Map<number, Candidate[]>();
  for (const candidate of candidates)
    groups.set(resultKey(candidate), [...(groups.get(resultKey(candidate)) ?? []), candidate]);
  const best = [...groups.values()].flatMap((group) => cheapest(group) ?? []);
  if (best.every(({ rivals }) => rivals)) throw ambiguity(best[0], at);
  return best.filter(({ rivals }) => !rivals);
}

function numberOf(node: NumberLiteral): { type: Type; cText: string } {
  const number = readNumber(node.text, 'cforall');
  if (!number) throw failure(node, 'invalid-number', `'${node.text}' is not a valid number`);
  return number;
}

const nullCost = makeCost({ poly: 1 });

/** `0p` is a pointer of whatever type is wanted. */
function nullPointer(node: Expression): Candidate {
  const as = (type: Type): Candidate => new Candidate(type, false, nullCost, () => cast(constant(0, node.first), type));
  const specialize = (target: Type): Candidate | undefined =>
    withoutReferences(target).kind === 'pointer' ? as(decay(withoutReferences(target))) : undefined;
  return Object.assign(as(pointerTo(voidType)), { specialize });
}

function interpretUnary(cx: CforallContext, node: UnaryExpression): Candidate[] {
  const operands = interpret(cx, node.operand);
  const { operator } = node;
  if (operator === '__extension__') return operands.map((operand) => operand.wrap());
  if (operator === '&') return addresses(operands, node);
  if (operator === '__real__' || operator === '__imag__') {
    const operand = pickAny(operands, node);
    if (operand.type.kind !== 'arithmetic') throw failure(node, 'no-match', `${operator} needs a number`);
    const type = realTypeOf(operand.type);
    const build = (): core.Expression => ({
      kind: 'Unary',
      operator,
      isPostfix: false,
      operand: realize(operand),
      type,
      at: node.first,
    });
    return [new Candidate(type, operand.isLvalue, operand.cost, build)];
  }
  if (operator === '*' && operands.every(({ specialize, type }) => specialize && type.kind === 'pointer'))
    return operands.map(openReferent);
  return resolveCall(cx, `${operator}?`, [operands], node);
}

/** `*0p` and `*alloc()` are objects of whatever type is wanted. */
function openReferent(pointer: Candidate): Candidate {
  const of = (closed: Candidate, type: Type): Candidate =>
    new Candidate(referenceTo(type), true, closed.cost, () => dereference(realize(closed), type));
  const specialize = (target: Type): Candidate | undefined => {
    const closed = pointer.specialize?.(pointerTo(withoutReferences(target)));
    return closed && of(Object.assign(closed, { node: pointer.node }), withoutReferences(target));
  };
  return Object.assign(of(pointer, pointer.type.kind === 'pointer' ? pointer.type.target : voidType), { specialize });
}

/** The address of a reference is the pointer that it stores, and can be assigned. */
function addresses(operands: readonly Candidate[], at: Site): Candidate[] {
  const candidates = operands.flatMap((operand) => {
    if (operand.specialize && operand.depth > 0) return [openAddress(operand, at)];
    if (operand.type.kind === 'function' || operand.specialize)
      return operand.type.kind === 'error' || operand.type.kind === 'function' ? [operand.wrap()] : [];
    if (!operand.isLvalue) return [];
    const isStored = operand.depth > 0 && !operand.signature;
    const address = new Candidate(pointerTo(operand.type), isStored, operand.cost, () => addressOf(realize(operand)));
    address.depth = Math.max(operand.depth - 1, 0);
    address.symbol = operand.symbol;
    return [address];
  });
  if (candidates.length === 0) throw failure(at, 'not-an-lvalue', 'this has no address');
  return candidates;
}

function openAddress(object: Candidate, at: Site): Candidate {
  const address = new Candidate(pointerTo(object.type), false, object.cost, () => addressOf(realize(object)));
  address.specialize = (target) => {
    const pointer = withoutReferences(target);
    const closed = pointer.kind === 'pointer' ? fit(object, referenceTo(pointer.target)) : undefined;
    return closed && addresses([closed], at)[0];
  };
  return address;
}

function interpretLabelAddress(cx: CforallContext, node: LabelAddress): Candidate[] {
  const { label, first: at } = node;
  if (lookUp(cx, label.name).some(({ type }) => type.kind === 'reference'))
    return addresses(addresses(interpret(cx, label), node), node);
  const { frame } = cx;
  if (!frame) throw failure(node, 'unknown-label', 'there are no labels outside a function');
  const type = pointerTo(voidType);
  return [
    new Candidate(type, false, zeroCost, () => ({ kind: 'LabelAddress', label: frame.labels.use(label), type, at })),
  ];
}

function interpretBinary(cx: CforallContext, node: BinaryExpression): Candidate[] {
  const { operator, left, right } = node;
  if (operator !== '&&' && operator !== '||') {
    const [lefts, rights] = [interpret(cx, left), interpret(cx, right)];
    const isOpen = lefts.every(({ specialize, type }) => specialize && type.kind === 'pointer');
    if (isOpen && operator === '+') return lefts.map((pointer) => openSum(cx, pointer, rights, node));
    return resolveCall(cx, `?${operator}?`, [lefts, rights], node);
  }
  const [a, b] = [left, right].map((operand) => pickCondition(cx, interpret(cx, operand), operand));
  return [new Candidate(intType, false, zeroCost, () => binary(operator, realize(a), realize(b)))];
}

/** `alloc( n ) + 1` is a pointer of whatever type is wanted. */
function openSum(cx: CforallContext, pointer: Candidate, offsets: readonly Candidate[], at: Site): Candidate {
  const specialize = (target: Type): Candidate | undefined => {
    const closed = fit(pointer, target);
    return closed && unlessRejected(() => pickAny(resolveCall(cx, '?+?', [[closed], offsets], at), at));
  };
  const undecided = (): never => {
    throw failure(at, 'unknown-result', 'nothing here decides the type of this pointer; a cast can');
  };
  return Object.assign(pointer.wrap(undecided), { specialize });
}

function interpretAssignment(cx: CforallContext, node: AssignmentExpression): Candidate[] {
  const [lefts, rights] = [interpret(cx, node.left), interpret(cx, node.right)];
  if (lefts.some(({ type }) => type.kind === 'tuple')) return prune(assignTuples(cx, node, lefts, rights), node);
  if (node.operator !== '@=') return resolveCall(cx, `?${node.operator}?`, [lefts, rights], node);
  const left = pickAny(lefts, node.left);
  const right = pickFor(rights, decay(left.type), node.right);
  return [new Candidate(voidType, false, addCosts(left.cost, right.cost), () => store(realize(left), realize(right)))];
}

function interpretComma(cx: CforallContext, { expressions }: CommaExpression): Candidate[] {
  const effects = expressions.slice(0, -1).map((expression) => pickVoid(interpret(cx, expression), expression));
  const lasts = interpret(cx, expressions[expressions.length - 1]);
  const follow = (last: Candidate): Candidate => {
    const whole = new Candidate(last.type, last.isLvalue, last.cost, () => after(effects.map(realize), realize(last)));
    whole.depth = last.depth;
    const { specialize } = last;
    if (specialize) {
      whole.specialize = (target) => {
        const closed = specialize(target);
        return closed && follow(Object.assign(closed, { node: last.node }));
      };
    }
    return whole;
  };
  return lasts.filter(({ node }) => node).map(follow);
}

/** `x{ ... }` yields the object, so that it can be passed on or returned. */
function interpretLifetimeCall(cx: CforallContext, node: LifetimeCallExpression): Candidate[] {
  const operands = [node.object, ...node.arguments].map((operand) => interpret(cx, operand));
  if (node.operator === '^?{}' || node.parent?.kind === 'ExpressionStatement')
    return resolveCall(cx, node.operator, operands, node);
  const [objects, ...args] = operands;
  if (objects.some(({ specialize }) => !specialize))
    return [constructedObject(cx, node, pickAny(objects, node.object), args)];
  // In `(*alloc()){ ... }` the context decides which type is constructed.
  return objects.map((object) => {
    const specialize = (target: Type): Candidate | undefined => {
      const closed = fit(object, target);
      return closed && unlessRejected(() => constructedObject(cx, node, closed, args));
    };
    return Object.assign(object.wrap(), { specialize });
  });
}

function constructedObject(
  cx: CforallContext,
  node: LifetimeCallExpression,
  object: Candidate,
  args: Operands,
): Candidate {
  const setup: core.Expression[] = [];
  let held: core.Expression | undefined;
  const once = object.wrap(() => (held ??= hold(realize(object), setup)));
  const call = pickVoid(resolveCall(cx, node.operator, [[once], ...args], node), node);
  const build = (): core.Expression => {
    const work = realize(call);
    node.symbol = call.symbol;
    return after([...setup, work], realize(once));
  };
  return new Candidate(referenceTo(object.type), true, call.cost, build);
}

/** `f( ?, 3 )` asks for the default of the first parameter. */
function defaultPlaceholder(cx: CforallContext, node: Expression): Candidate {
  cx.warn(node, 'default-placeholder', "the reference compiler passes 2 for '?'; write the default value");
  node.type = voidType;
  return Object.assign(new Candidate(voidType, false, zeroCost, () => nothing(node.first)), { node });
}

function interpretCall(cx: CforallContext, node: CallExpression): Candidate[] {
  const { callee } = node;
  const gnu = interpretGnuCall(cx, node);
  if (gnu) return gnu;
  const operands = node.arguments.map((argument) => {
    if (argument.kind === 'TypeName') throw failure(argument, 'no-match', 'a type cannot be an argument');
    return argument.kind === 'Placeholder' ? [defaultPlaceholder(cx, argument)] : interpret(cx, argument);
  });
  const name = callee.kind === 'Identifier' ? callee.name : 'function';
  const entities = callee.kind === 'Identifier' ? lookUp(cx, name) : [];
  if (entities.some(({ type }) => type.kind === 'error')) throw new FollowUpError(callee);
  const mayBeObject =
    callee.kind !== 'Identifier' || entities.some(({ kind }) => kind !== 'function' && kind !== 'assertion');
  const callees = mayBeObject ? interpret(cx, callee) : [];
  const overloads =
    callee.kind === 'Identifier'
      ? overloadsNamed(cx, name, operands, callee, callee)
      : callees.flatMap((each) => overloadOf(each) ?? []);
  const outcome = applyAll(cx, overloads, operands, node);
  const objects = callees.filter(({ type }) => type.kind !== 'function');
  if (objects.length > 0 && lookUp(cx, '?()').length > 0) {
    const all = [objects, ...operands];
    const { candidates, rejected } = applyAll(cx, overloadsNamed(cx, '?()', all, node), all, node);
    outcome.candidates.push(...candidates);
    if (overloads.length === 0) outcome.rejected.push(...rejected);
  }
  const isUnknown = overloads.length === 0 && entities.length === 0 && !name.includes('?');
  if (isUnknown && callee.kind === 'Identifier') throw undeclared(cx, callee);
  if (callee.kind === 'Identifier') callee.type ??= outcome.candidates[0]?.signature ?? voidType;
  return decide(outcome, name, operands, node);
}
