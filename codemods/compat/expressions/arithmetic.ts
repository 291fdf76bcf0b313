// Operators on numbers, and the places where a number's type shows.
import {
  bitWidthOf,
  intType,
  isArithmetic,
  isInteger,
  promotedTypeOf,
  sizeOf,
  unqualified,
  withParens,
  type Expression,
  type NumberLiteral,
  type Type,
} from 'cfa-migrate';
import { castCode, fallback, type Comparison } from './comparison.js';
import type { Topic } from './findings.js';
import { solve, type Operation } from './operations.js';
import type { View } from './views.js';

function isShiftCount(node: Expression): boolean {
  const outer = withParens(node);
  const { parent } = outer;
  const isOperation = parent?.kind === 'BinaryExpression' || parent?.kind === 'AssignmentExpression';
  return isOperation && /^(<<|>>)/.test(parent.operator) && parent.right === outer;
}

/** Whether only the value of the expression is used, so that a cast may stand there. */
export function isValueOnly(node: Expression): boolean {
  const outer = withParens(node);
  const { parent } = outer;
  switch (parent?.kind) {
    case 'AssignmentExpression':
      return parent.right === outer;
    case 'UnaryExpression':
      return !['&', '++', '--'].includes(parent.operator);
    case 'MemberExpression':
      return parent.isArrow && parent.object === outer;
    case 'PostfixExpression':
    case 'SizeExpression':
    case 'OperandSpecifier':
    case 'AsmOperand':
    case 'GenericSelection':
      return false;
    default:
      return true;
  }
}

/** Whether C itself converts the expression to this type, or to another by way of it without loss. */
function passesThrough(node: Expression, type: Type): boolean {
  if (!isValueOnly(node) || !isArithmetic(node.type)) return false;
  if (type.bare === intType && isShiftCount(node)) return true;
  const { convertedTo } = withParens(node);
  return promotedTypeOf(node).bare === type.bare || convertedTo?.bare === type.bare;
}

/** Casts a number to a type that C converts it to anyway. */
export function pinNumber(comparison: Comparison, topic: Topic, node: Expression, type: Type): void {
  // Adding 0 promotes whatever the type is, except for a bit-field. It would turn -0.0 into 0.0 if it were evaluated.
  const promotes = fallback(
    castCode(['typeof(', node, ' + 0)'], node),
    (other) => isValueOnly(other) && isArithmetic(other.type) && bitWidthOf(other) === undefined,
  );
  const isPromotion = type.bare === promotedTypeOf(node).bare;
  comparison.cast(topic, node, type, (other) => passesThrough(other, type), ...(isPromotion ? [promotes] : []));
}

export function checkOperation(comparison: Comparison, topic: Topic, operation: Operation): View {
  const { operands, result } = operation;
  const views = operands.map((operand) => comparison.views.of(operand));
  const { casts, view } = solve(operation, views);
  casts.forEach((type, index) => type && pinNumber(comparison, topic, operands[index], type));
  const isPlain = view.type.bare === result?.type.bare && view.computedType.bare === view.type.bare;
  if (result && !isPlain) comparison.views.set(result, view);
  return view;
}

/** Cforall drops the `l` of `1lu`. */
export function checkLiteral({ findings }: Comparison, node: NumberLiteral): void {
  const [, digits, length, sign] = /^(.*[^l])(l)(u)$/i.exec(node.text) ?? [];
  if (digits === undefined || !isInteger(node.type)) return;
  const code = digits + sign + length;
  findings.edit(node, { topic: 'arithmetic', title: `write '${code}'`, code });
}

/** For an operand of `sizeof` or an argument without a parameter, whose size shows but whose exact type does not. */
export function checkSize(comparison: Comparison, node: Expression, seen: Type, wanted: Type): void {
  if (!isArithmetic(wanted) || sizeOf(seen) === sizeOf(wanted)) return;
  comparison.cast('arithmetic', node, unqualified(wanted), (other) => other.type.bare === node.type.bare);
}
