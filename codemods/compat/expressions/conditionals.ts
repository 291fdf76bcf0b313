// `?:`. When its first arm is a reference, Cforall binds the second to a reference of the same type: it reads an object
// of another type as if it had that one, and computes any other value ahead of the whole statement.
import {
  bitWidthOf,
  decay,
  isArithmetic,
  skipParens,
  voidType,
  type ConditionalExpression,
  type Expression,
} from 'cfa-migrate';
import { checkOperation } from './arithmetic.js';
import { declarationCode, fallback, isSpellable, type Comparison } from './comparison.js';
import { valueTypeCode } from './conversions.js';
import { isRepeatable } from './effects.js';
import { makeValue } from './elements.js';
import { checkPointerArms } from './pointers.js';

export function checkConditional(comparison: Comparison, node: ConditionalExpression): void {
  const { condition, consequent = condition, alternate } = node;
  const { views } = comparison;
  const arms = [consequent, alternate];
  if (node.type.kind === 'void') {
    for (const arm of arms)
      if (arm.type.kind !== 'void')
        comparison.cast('conditionals', arm, voidType, (other) => isInVoidConditional(other));
    return;
  }
  if (!node.consequent && !isRepeatable(condition)) holdCondition(comparison, node);
  else if (views.of(consequent).reference && !bindsSafely(comparison, consequent, alternate))
    makeValue(comparison, 'conditionals', consequent, node.type);

  if (isArithmetic(node.type))
    checkOperation(comparison, 'conditionals', { operator: '?:', operands: arms, result: node });
  else checkPointerArms(comparison, node, arms);
  const { reference } = views.of(consequent);
  if (reference) views.set(node, { ...views.of(node), reference });
}

function isInVoidConditional({ parent, convertedTo }: Expression): boolean {
  return parent?.kind === 'ConditionalExpression' && convertedTo?.kind === 'void';
}

/** Whether the second arm is an object of the first arm's type. */
function bindsSafely({ views }: Comparison, first: Expression, second: Expression): boolean {
  const [a, b] = [views.of(first), views.of(second)];
  if (a.reference !== 'element' || a.type.bare !== b.type.bare || a.type.kind === 'function') return false;
  if (b.reference) return b.reference === 'element';
  const inner = skipParens(second);
  const isObject = inner.kind === 'Identifier' || inner.kind === 'MemberExpression';
  return isObject && inner.isLvalue && !bitWidthOf(inner) && inner.symbol?.storage !== 'register';
}

/** [GNU] Cforall evaluates the first operand of `a ?: b` twice. */
function holdCondition(comparison: Comparison, node: ConditionalExpression): void {
  const { condition, alternate, type } = node;
  const name = comparison.context.freshName('tested', node);
  const rest = [' = ', condition, `; ${name} ? ${name} : `, alternate, '; })'];
  const general = ['({ ', valueTypeCode(condition), ` ${name}`, rest];
  const fallbacks = [
    fallback(
      general,
      (other) => other.kind === 'ConditionalExpression' && other.type.bare === decay(other.condition.type).bare,
    ),
  ];
  const code = isSpellable(type) ? ['({ ', declarationCode(type, name), rest] : general;
  comparison.findings.edit(node, { topic: 'conditionals', title: 'evaluate the first operand once', code, fallbacks });
  comparison.views.set(condition, { type, computedType: type });
}
