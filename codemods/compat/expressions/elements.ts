// `*p` and `a[i]` are references in Cforall. Wherever nothing turns the reference into a value, a cast has to.
import {
  decay,
  isArithmetic,
  isComplete,
  isDiscarded,
  isScalar,
  isConst,
  isVolatile,
  pointerTo,
  promotedTypeOf,
  unqualified,
  type Expression,
  type OperandSpecifier,
  type StatementExpression,
  type SwitchStatement,
  type Type,
} from 'cfa-migrate';
import { isValueOnly } from './arithmetic.js';
import { castCode, fallback, isSpellable, looksSame, type Comparison } from './comparison.js';
import { valueTypeCode } from './conversions.js';
import type { Topic } from './findings.js';

function canAddZero(type: Type): boolean {
  return type.kind === 'pointer' && isComplete(type.target);
}

/** Casts to the `result` type that the value is on its way to, if it is a number, and otherwise to its own. */
export function makeValue(comparison: Comparison, topic: Topic, node: Expression, result: Type): void {
  const own = decay(node.type);
  const type = isArithmetic(result) && own.kind !== 'enum' ? result : own;
  const inAnyExpansion = [
    fallback(['+', node], (other) => isValueOnly(other) && other.type.kind === 'arithmetic' && other.type.rank > 0),
    fallback([node, ' + 0'], (other) => isValueOnly(other) && canAddZero(decay(other.type))),
    fallback(castCode(valueTypeCode(node), node), (other) => isValueOnly(other) && isScalar(decay(other.type))),
  ];
  const hasSameType = (other: Expression): boolean =>
    isValueOnly(other) && [decay(other.type), promotedTypeOf(other)].some((each) => looksSame(each, type));
  const unnamed = isSpellable(type) ? undefined : inAnyExpansion.find(({ suits }) => suits(node));
  if (!unnamed) return comparison.cast(topic, node, type, hasSameType, ...inAnyExpansion);
  comparison.rewrite(node, own, { topic, title: 'use the value', code: unnamed.code, fallbacks: inAnyExpansion });
}

export function checkSwitch(comparison: Comparison, { condition }: SwitchStatement): void {
  const { reference, type } = comparison.views.of(condition);
  if (reference || type.kind === 'zero' || type.kind === 'one')
    makeValue(comparison, 'elements', condition, promotedTypeOf(condition));
}

/** A structure's assignment takes a reference that is not volatile. A variable binds to that, but an element does not. */
export function checkVolatileTarget(comparison: Comparison, target: Expression): void {
  if (target.type.kind !== 'record' || !isVolatile(target.type) || !comparison.views.of(target).reference) return;
  const code = ['*', castCode(pointerTo(unqualified(target.type)), ['&', target])];
  const fallbacks = [fallback(code, (other) => looksSame(other.type, target.type))];
  comparison.findings.edit(target, { topic: 'elements', title: 'assign through a plain pointer', code, fallbacks });
}

/** The operand of `typeof` must be no reference, and have its type from C. */
export function checkTypeof(comparison: Comparison, node: OperandSpecifier, operand: Expression): void {
  const view = comparison.views.of(operand);
  const { type } = operand;
  if (!view.reference && looksSame(view.type, type)) return;
  const isPlain = (other: Expression): boolean => other.parent?.kind === 'OperandSpecifier';
  const fallbacks = [
    fallback(
      ['0 ? 0 : ', operand],
      (other) => isPlain(other) && isScalar(other.type) && other.type.bare === comparison.views.of(other).type.bare,
    ),
    fallback([operand, ' = ', operand], (other) => isPlain(other) && isAssignable(other)),
    fallback([operand, ' + 0'], (other) => isPlain(other) && looksSame(promotedTypeOf(other), other.type)),
  ];
  const title = "keep C's type in typeof";
  const general = fallbacks.find(({ suits }) => suits(operand));
  // A macro that uses `typeof` is meant for other types too.
  const isInMacro = node.first.role === 'body';
  if (general && (isInMacro || !isSpellable(type))) {
    comparison.findings.edit(operand, { topic: 'elements', title, code: general.code, fallbacks });
  } else if (isSpellable(type) && (!isInMacro || operand.first.role === 'body')) {
    comparison.findings.edit(operand, { topic: 'elements', title, code: type });
  } else {
    comparison.findings.manual('elements', node, 'typeof-reference', 'in Cforall this is a reference; name the type');
  }
}

function isAssignable(node: Expression): boolean {
  return node.isLvalue && !isConst(node.type) && (isScalar(node.type) || node.type.kind === 'record');
}

/** Cforall keeps the value in a variable of the type that it sees, and hands a reference on as it is. */
export function checkStatementExpression(comparison: Comparison, node: StatementExpression): void {
  const last = node.body.items.at(-1);
  if (last?.kind !== 'ExpressionStatement' || node.type.kind === 'void') return;
  const { expression } = last;
  const view = comparison.views.of(expression);
  if (node.type.kind === 'record') {
    const message = 'Cforall refuses a structure as the value of a statement expression; assign it to a variable';
    if (!isDiscarded(node)) comparison.findings.manual('elements', node, 'structure-statement-expression', message);
  } else if (view.type.kind === 'zero' || !isDiscarded(node)) {
    const differs = view.type.kind !== 'pointer' && decay(view.type).bare !== unqualified(node.type).bare;
    if (view.reference || differs) makeValue(comparison, 'elements', expression, node.type);
    else comparison.views.set(node, view);
  }
}
