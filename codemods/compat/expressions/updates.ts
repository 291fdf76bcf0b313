// `a op= b`, `++` and `--`. Cforall converts `b` to the type of `a` before it computes. It has none of these operators
// for `_Bool` or `void *`, and applies those of `unsigned` to an enumeration through its address.
import {
  arithmeticTypeOf,
  bitWidthOf,
  decay,
  doubleType,
  floatType,
  intType,
  isArithmetic,
  isAutomatic,
  isBool,
  isDiscarded,
  isFunctionPointer,
  isInteger,
  isVoidPointer,
  pointerTo,
  skipParens,
  sizeOf,
  unqualified,
  unsignedType,
  type AssignmentExpression,
  type Code,
  type Expression,
  type PostfixExpression,
  type Type,
  type UnaryExpression,
} from 'cfa-migrate';
import { pinNumber } from './arithmetic.js';
import { castCode, declarationCode, fallback, isSpellable, type Comparison } from './comparison.js';
import { callsProgram, isRepeatablePlace } from './effects.js';
import { compute, solve, survives, type Operation } from './operations.js';
import { bytePointerFor } from './pointers.js';
import { bitsOf, modularOperators } from './ranges.js';
import { valueView } from './views.js';

export type UpdateNode = AssignmentExpression | UnaryExpression | PostfixExpression;

export interface Update {
  readonly node: UpdateNode;
  readonly target: Expression;
  /** The operator without its `=`. */
  readonly operator: string;
  /** None for `++` and `--`. */
  readonly operand: Expression | undefined;
  /** Whether the value before the update is used. */
  readonly yieldsOld: boolean;
}

export function updateOf(node: Expression): Update | undefined {
  if (node.kind === 'AssignmentExpression')
    return { node, target: node.left, operator: node.operator.slice(0, -1), operand: node.right, yieldsOld: false };
  if (node.kind !== 'UnaryExpression' && node.kind !== 'PostfixExpression') return undefined;
  if (node.operator !== '++' && node.operator !== '--') return undefined;
  const yieldsOld = node.kind === 'PostfixExpression' && !isDiscarded(node);
  return { node, target: node.operand, operator: node.operator[0], operand: undefined, yieldsOld };
}

export function checkUpdate(comparison: Comparison, update: Update): void {
  const { type } = update.target;
  if (isFunctionPointer(type)) {
    const message = 'Cforall has no arithmetic on functions';
    comparison.findings.manual('function-pointers', update.node, 'function-arithmetic', message);
  } else if (isVoidPointer(type)) spellOut(comparison, update, bytePointerFor(type));
  else if (isArithmetic(type) && !worksAsWritten(comparison, update)) spellOutArithmetic(comparison, update);
}

function operationOf({ target, operator }: Update, operand: Expression): Operation {
  const demand = isInteger(target.type) && !isBool(target.type) ? bitsOf(target.type) : Infinity;
  return { operator, operands: [target, operand], result: undefined, demand };
}

function worksAsWritten({ views }: Comparison, update: Update): boolean {
  const { target, operator, operand } = update;
  const isEnum = target.type.kind === 'enum';
  if (isBool(target.type)) return false;
  if (isEnum && (views.of(target).reference || bitWidthOf(target) || sizeOf(target.type) !== intType.size))
    return false;
  if (!operand) return true;
  if (!isArithmetic(operand.type)) return true;
  if (isInteger(target.type) && isInteger(operand.type) && modularOperators.has(operator)) return true;
  // One operation on two floats rounds the same whether or not it goes by way of a double.
  if (target.type.bare === floatType && operand.type.bare === doubleType && survives(operand, floatType)) return true;
  const chosen = isEnum ? unsignedType : arithmeticTypeOf(target.type);
  const left = isEnum ? valueView(unsignedType) : views.of(target);
  return compute(operationOf(update, operand), [left, views.of(operand)], chosen) !== undefined;
}

function spellOutArithmetic(comparison: Comparison, update: Update): void {
  const { target, operand } = update;
  if (!operand) return spellOut(comparison, update, undefined);
  const { casts } = solve(operationOf(update, operand), [comparison.views.of(target), comparison.views.of(operand)]);
  if (casts[1]) pinNumber(comparison, 'compound-assignments', operand, casts[1]);
  spellOut(comparison, update, casts[0]);
}

/** The object that an update writes, as code that can be repeated after the declarations. */
interface Place {
  readonly declarations: Code[];
  readonly code: Code;
}

function placeOf({ context }: Comparison, { node, target }: Update): Place | undefined {
  if (isRepeatablePlace(target)) return { declarations: [], code: target };
  const name = context.freshName('target', node);
  const inner = skipParens(target);
  const hold = (type: Type, address: Code, code: Code): Place | undefined =>
    isSpellable(type) ? { declarations: [[declarationCode(type, name), ' = ', address, '; ']], code } : undefined;
  if (inner.kind !== 'MemberExpression' || !bitWidthOf(inner))
    return hold(pointerTo(target.type), ['&', target], `*${name}`);
  const member = [name, '->', inner.member.symbol ?? inner.member.name];
  if (inner.isArrow) return hold(decay(inner.object.type), inner.object, member);
  return hold(pointerTo(inner.object.type), ['&', inner.object], member);
}

/** Writes `a = a op b`. The second `a` gets the cast, if there is one. */
function spellOut(comparison: Comparison, update: Update, cast: Type | undefined): void {
  const { node, target, operator, operand, yieldsOld } = update;
  const { context, findings, views } = comparison;
  const topic = target.type.kind === 'pointer' ? 'void-pointers' : 'compound-assignments';
  const type = unqualified(target.type);
  const place = placeOf(comparison, update);
  if (!place || (yieldsOld && !isSpellable(type)))
    return findings.manual(topic, node, 'unnamed-type', 'write this update as a plain assignment');

  const { declarations } = place;
  const declare = (base: string, held: Type, value: Code): string => {
    const name = context.freshName(base, node);
    declarations.push([declarationCode(held, name), ' = ', value, '; ']);
    return name;
  };
  // gcc reads the target of `a op= f()` after the call, and that of `a = a op f()` before it.
  const { symbol } = skipParens(target);
  const mayChange = operand && !(symbol && isAutomatic(symbol)) && callsProgram(operand);
  const held = operand && views.of(operand).computedType;
  const right = mayChange && held ? declare('operand', held, operand) : (operand ?? '1');
  const old = yieldsOld ? declare('old', type, place.code) : place.code;
  const assignment = [place.code, ' = ', cast ? castCode(cast, old) : old, ` ${operator} `, right];
  const code =
    declarations.length === 0 ? assignment : ['({ ', declarations, assignment, yieldsOld ? ['; ', old] : '', '; })'];
  const fallbacks =
    declarations.length === 0 && !cast ? [fallback(code, (other) => canBeSpelledOut(comparison, other))] : [];
  findings.edit(node, { topic, title: 'write out the assignment', code, fallbacks });
}

/** Whether `a = a op b` is right, with no cast and no variable. */
function canBeSpelledOut({ views }: Comparison, node: Expression): boolean {
  const update = updateOf(node);
  if (!update || update.yieldsOld || !isRepeatablePlace(update.target) || isVoidPointer(update.target.type))
    return false;
  const { target, operand } = update;
  if (!operand || target.type.kind === 'pointer') return !operand || !callsProgram(operand);
  const { casts } = solve(operationOf(update, operand), [views.of(target), views.of(operand)]);
  return !callsProgram(operand) && casts.every((cast) => cast === undefined);
}
