// Compares C's and Cforall's readings of every expression in a program.
//
// The tree is typed by C's rules. Going from the operands upwards, each rule works out how Cforall sees an expression
// whose operands already mean what they mean in C, and edits it where the value could differ or Cforall would refuse
// it. The view that a rule leaves behind is that of the edited expression.
import {
  decay,
  isSizedArray,
  forEachChild,
  isArithmetic,
  isAtomic,
  isExpression,
  remembered,
  selectedAssociation,
  type BinaryExpression,
  type Context,
  type Expression,
  type GenericSelection,
  type Node,
  type SizeExpression,
  type UnaryExpression,
} from 'cfa-migrate';
import { checkLiteral, checkOperation, checkSize } from './arithmetic.js';
import { atomicMacroAround, checkAtomicElement, checkAtomicMacro, checkAtomicUpdate, isWholeUse } from './atomics.js';
import { checkCall, hasArrayTypedef } from './calls.js';
import { checkComma } from './commas.js';
import { Comparison } from './comparison.js';
import { checkConditional } from './conditionals.js';
import { checkConversion } from './conversions.js';
import { checkStatementExpression, checkSwitch, checkTypeof, checkVolatileTarget } from './elements.js';
import { checkEnumerator, checkLargeValue } from './enumerations.js';
import type { Findings } from './findings.js';
import { checkCast, checkPointerArithmetic, checkPointerComparison, checkVoidOperand } from './pointers.js';
import { comparisonOperators } from './ranges.js';
import { checkSelections } from './selections.js';
import { checkUpdate, updateOf } from './updates.js';
import { checkVariadicArgument } from './variadic.js';
import { isLibraryNull } from './views.js';

const valueKinds: ReadonlySet<string> = new Set(['variable', 'parameter', 'function', 'enumerator']);
const findingsOfPrograms = new WeakMap<object, Findings>();

/** The comparison runs once for all the codemods that draw on it. */
export function findingsOf(context: Context): Findings {
  return remembered(findingsOfPrograms, context.units, () => {
    const comparison = new Comparison(context);
    const selections: GenericSelection[] = [];
    for (const item of context.units.flatMap(({ tree }) => tree.items)) {
      if (!context.isEditable(item)) continue;
      for (const node of operandsFirst(item)) {
        if (node.kind === 'GenericSelection') selections.push(node);
        checkNode(comparison, node);
      }
    }
    checkSelections(comparison, selections);
    return comparison.findings;
  });
}

/** The nodes that will be in the Cforall program, each after its children and in the order of the text. */
function operandsFirst(root: Node): Node[] {
  const nodes: Node[] = [];
  const pending = [root];
  const push = (child: Node): void => void pending.push(child);
  for (let node = pending.pop(); node; node = pending.pop()) {
    nodes.push(node);
    if (node.kind === 'GenericSelection') {
      const arm = node.type && selectedAssociation(node);
      if (arm) push(arm.value);
    } else if (node.kind !== 'AttributeSpecifier' && !(node.kind === 'ParenExpression' && isLibraryNull(node))) {
      forEachChild(node, push);
    }
  }
  return nodes.reverse();
}

function checkNode(comparison: Comparison, node: Node): void {
  if (node.kind === 'SwitchStatement') return checkSwitch(comparison, node);
  if (node.kind === 'Enumerator') return checkEnumerator(comparison, node);
  if (node.kind === 'OperandSpecifier') {
    const { operator, operand } = node;
    if (operator === 'typeof' && operand.kind !== 'TypeName' && !atomicMacroAround(node))
      checkTypeof(comparison, node, operand);
  }
  if (!isValue(node)) return;

  const use = atomicMacroAround(node);
  if (!use) checkExpression(comparison, node);
  else if (isWholeUse(node, use)) checkAtomicMacro(comparison, node, use);
  else return checkAtomicArgument(comparison, node);
  if (node.kind !== 'ParenExpression') checkLargeValue(comparison, node);
  if (node.convertedTo && isInitialValue(node)) checkConversion(comparison, node, node.convertedTo);
}

/** Names that are being declared, and those of types, labels and members, are not values. */
function isValue(node: Node): node is Expression {
  if (!isExpression(node) || node.type === undefined || node.type.kind === 'error') return false;
  if (node.kind !== 'Identifier') return true;
  const { symbol } = node;
  return symbol !== undefined && valueKinds.has(symbol.kind) && !symbol.declarations.includes(node);
}

/** A macro of <stdatomic.h> puts parentheses around its arguments, and a value among them is converted. */
function checkAtomicArgument(comparison: Comparison, node: Expression): void {
  if (node.kind === 'ParenExpression' && node.convertedTo && isInitialValue(node) && !isAtomicPointer(node))
    checkConversion(comparison, node.expression, node.convertedTo);
}

function isAtomicPointer({ type }: Expression): boolean {
  const value = decay(type);
  return value.kind === 'pointer' && isAtomic(value.target);
}

function isInitialValue({ parent }: Expression): boolean {
  const kind = parent?.kind;
  return (
    kind === 'InitDeclarator' ||
    kind === 'InitializerList' ||
    kind === 'DesignatedInitializer' ||
    kind === 'ReturnStatement'
  );
}

function checkExpression(comparison: Comparison, node: Expression): void {
  const update = updateOf(node);
  if (update) {
    const { target, operator, operand } = update;
    if (isAtomic(target.type)) return checkAtomicUpdate(comparison, update);
    checkVolatileTarget(comparison, target);
    return operator === '' && operand
      ? checkConversion(comparison, operand, node.type)
      : checkUpdate(comparison, update);
  }
  switch (node.kind) {
    case 'NumberLiteral':
      return checkLiteral(comparison, node);
    case 'UnaryExpression':
      return checkUnary(comparison, node);
    case 'BinaryExpression':
      return checkBinary(comparison, node);
    case 'SubscriptExpression':
      if (isAtomic(node.type)) checkAtomicElement(comparison, node);
      return checkPointerArithmetic(comparison, node, [node.object, ...node.indexes]);
    case 'ConditionalExpression':
      return checkConditional(comparison, node);
    case 'CommaExpression':
      return checkComma(comparison, node);
    case 'CastExpression':
      return checkCast(comparison, node);
    case 'CallExpression':
      return node.callee.symbol?.name === '__builtin_va_arg'
        ? checkVariadicArgument(comparison, node)
        : checkCall(comparison, node);
    case 'SizeExpression':
      return checkSizeOperand(comparison, node);
    case 'StatementExpression':
      return checkStatementExpression(comparison, node);
    case 'GenericSelection': {
      const arm = selectedAssociation(node);
      return arm && comparison.views.set(node, comparison.views.of(arm.value));
    }
  }
}

function checkUnary(comparison: Comparison, node: UnaryExpression): void {
  const { operator, operand } = node;
  if (operator === '__extension__') comparison.views.set(node, comparison.views.of(operand));
  else if (operator === '*' && isAtomic(node.type)) checkAtomicElement(comparison, node);
  else if ((operator === '+' || operator === '-' || operator === '~') && isArithmetic(node.type))
    checkOperation(comparison, 'arithmetic', { operator, operands: [operand], result: node });
}

function checkBinary(comparison: Comparison, node: BinaryExpression): void {
  const { operator, left, right } = node;
  if (operator === '&&' || operator === '||') return;
  if (isArithmetic(left.type) && isArithmetic(right.type))
    checkOperation(comparison, 'arithmetic', { operator, operands: [left, right], result: node });
  else if (comparisonOperators.has(operator)) checkPointerComparison(comparison, node);
  else checkPointerArithmetic(comparison, node, [left, right]);
}

function checkSizeOperand(comparison: Comparison, { operand }: SizeExpression): void {
  if (operand.kind === 'TypeName') return;
  if (operand.type.kind === 'void') return checkVoidOperand(comparison, operand);
  const inner = operand.kind === 'ParenExpression' ? operand.expression : operand;
  if (isArrayParameter(inner)) comparison.cast('elements', inner, inner.type, isArrayParameter);
  else checkSize(comparison, inner, comparison.views.of(inner).type, inner.type);
}

/** To `sizeof`, the reference shows such a parameter as the array that it is written as. */
function isArrayParameter({ kind, symbol }: Expression): boolean {
  const definition = kind === 'Identifier' && symbol?.kind === 'parameter' ? symbol.definition : undefined;
  return definition?.kind === 'ParameterDeclaration' && (isSizedArray(definition) || hasArrayTypedef(definition));
}
