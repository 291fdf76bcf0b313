// Core expressions as C. An expression of a boxed type is lowered to the address of its value; any other is lowered to
// the C expression of that value, which is an lvalue if the core one is.
import type * as Core from '../resolve/core/index.js';
import type { Entity } from '../types/entities.js';
import { decay, pointerTo } from '../types/intern.js';
import type { RecordType, Type } from '../types/type.js';
import { lowerFunctionValue } from './adapters.js';
import { isBoxed } from './boxing.js';
import { withoutConst } from './c-types.js';
import { lowerCall } from './calls.js';
import { concatenate, integerLiteral } from './code.js';
import type { Lowering } from './context.js';
import { lowerLiteral } from './initializers.js';
import { measure, offsetText } from './layout.js';
import { lowerAddress, lowerLvalue, lowerPart, lowerSubscript, moveInto, scaledStep, strideOf } from './objects.js';
import { lowerStatementValue } from './statements.js';
import { fullStatement, lowerInOrder, lowerTemporary } from './temporaries.js';
import { lowerTuple } from './tuples.js';

/** The kinds whose C needs parentheses to be an operand. */
const looseKinds = new Set<Core.Expression['kind']>([
  'Dereference',
  'AddressOf',
  'Unary',
  'Binary',
  'Assign',
  'Cast',
  'Conditional',
  'LabelAddress',
]);

/** C that can stand before any postfix operator. */
export function lowerOperand(cx: Lowering, expression: Core.Expression): string {
  const text = lowerExpression(cx, expression);
  return looseKinds.has(expression.kind) ? `(${text})` : text;
}

/** C that can stand as an argument. */
export function lowerExpression(cx: Lowering, expression: Core.Expression): string {
  const { type } = expression;
  cx.types.complete(type);
  const text = lowerByKind(cx, expression);
  // The address of a variable-length array must serve as a pointer to its first element.
  const decays = type.kind === 'array' && isBoxed(type) && !isBoxed(type.element);
  return decays ? `((${cx.types.spell(decay(type))})(${text}))` : text;
}

function lowerByKind(cx: Lowering, expression: Core.Expression): string {
  const { type } = expression;
  switch (expression.kind) {
    case 'Constant':
      return expression.text.startsWith('-') ? `(${expression.text})` : expression.text;
    case 'Name':
      return type.kind === 'function' ? lowerFunctionValue(cx, expression) : symbolText(cx, expression.symbol);
    case 'Closure':
      return lowerFunctionValue(cx, expression);
    case 'Dereference':
      return `${isBoxed(type) ? '(void *)' : '*'}${lowerOperand(cx, expression.operand)}`;
    case 'AddressOf':
      return lowerAddress(cx, expression.operand);
    case 'Unary':
      return lowerUnary(cx, expression);
    case 'Binary':
      return lowerBinary(cx, expression);
    case 'Assign':
      return lowerAssign(cx, expression);
    case 'Cast': {
      const [target, operand] = [cx.types.spell(type), lowerOperand(cx, expression.operand)];
      // In C, 0 and 1 are `int` already.
      return target === 'int' && /^[01]$/.test(operand) ? operand : `(${target})${operand}`;
    }
    case 'Conditional':
      return lowerConditional(cx, expression);
    case 'Sequence':
      return `(${
        concatenate(
          expression.expressions.map((each) => lowerExpression(cx, each)),
          ', ',
        ) || '(void)0'
      })`;
    case 'Call':
      return lowerCall(cx, expression);
    case 'Builtin':
      return lowerBuiltin(cx, expression);
    case 'Member':
      return lowerPart(cx, expression.object, expression.member, type);
    case 'TupleElement':
      return lowerPart(cx, expression.object, expression.index, type);
    case 'Subscript':
      return lowerSubscript(cx, expression);
    case 'Tuple':
      return lowerTuple(cx, expression);
    case 'Temporary':
      return lowerTemporary(cx, expression);
    case 'Repeat':
      return lowerRepeat(cx, expression);
    case 'Measure':
      return measure(cx, expression.subject, measureNames[expression.operator]);
    case 'Offset':
      return `((unsigned long)${offsetText(cx, expression.subject as RecordType, expression.member)})`;
    case 'Literal':
      return lowerLiteral(cx, expression);
    case 'StatementValue':
      return lowerStatementValue(cx, expression);
    case 'LabelAddress':
      cx.frame.usedLabels.add(expression.label);
      return `&&${cx.labelName(expression.label)}`;
  }
}

const measureNames = { sizeof: 'size', alignof: 'alignment', length: 'length' } as const;

export function symbolText(cx: Lowering, symbol: Entity): string {
  const binding = cx.bindingOf(symbol);
  if (binding) {
    cx.frame.scope?.mentioned.push(symbol);
    return cx.use(binding);
  }
  if (symbol.kind !== 'enumerator') return cx.linkage.nameOf(symbol);
  const value = symbol.value ?? 0n;
  const fitsInt = BigInt.asIntN(32, value) === value && value !== -0x80000000n;
  return fitsInt ? integerLiteral(value) : `((${cx.types.spell(symbol.type)})${integerLiteral(value)})`;
}

function lowerUnary(cx: Lowering, { operator, isPostfix, operand }: Core.Unary): string {
  if (operator !== '++' && operator !== '--') {
    return operator.length > 1 ? `${operator} ${lowerLvalue(cx, operand)}` : operator + lowerOperand(cx, operand);
  }
  const target = lowerLvalue(cx, operand);
  const stride = strideOf(cx, operand.type);
  if (stride === undefined) return isPostfix ? target + operator : operator + target;
  const stepped = `${target} ${operator[0]}= ${stride}`;
  return isPostfix ? `(${stepped}) ${operator === '++' ? '-' : '+'} ${stride}` : stepped;
}

function lowerBinary(cx: Lowering, { operator, left, right }: Core.Binary): string {
  const combine = ([first, second]: readonly string[]): string => {
    const isAdditive = operator === '+' || operator === '-';
    const [leftStride, rightStride] = isAdditive ? [strideOf(cx, left.type), strideOf(cx, right.type)] : [];
    if (leftStride && rightStride) return `((char *)${first} - (char *)${second}) / (long)${leftStride}`;
    if (leftStride) return `(void *)${first} ${operator} ${scaledStep(second, leftStride)}`;
    if (rightStride) return `${scaledStep(first, rightStride)} + (void *)${second}`;
    return `${first} ${operator} ${second}`;
  };
  if (operator === '&&' || operator === '||') return combine([left, right].map((each) => lowerOperand(cx, each)));
  return lowerInOrder(cx, [left, right], (operand) => lowerOperand(cx, operand), combine);
}

function lowerAssign(cx: Lowering, { operator, left, right, isInitialization }: Core.Assign): string {
  if (operator === '=' && (isInitialization || isBoxed(left.type))) return moveInto(cx, left, right);
  const target = lowerLvalue(cx, left);
  const stride = operator === '=' ? undefined : strideOf(cx, left.type);
  return `${target} ${operator} ${stride ? scaledStep(lowerOperand(cx, right), stride) : lowerExpression(cx, right)}`;
}

function lowerConditional(cx: Lowering, { condition, consequent, alternate, type }: Core.Conditional): string {
  const branch = (value: Core.Expression): string =>
    (type.kind === 'void' && value.type.kind !== 'void' ? '(void)' : '') + lowerOperand(cx, value);
  return `${lowerOperand(cx, condition)} ? ${branch(consequent)} : ${branch(alternate)}`;
}

function lowerBuiltin(cx: Lowering, { name, arguments: values }: Core.Builtin): string {
  const texts = values.map((value) =>
    value.kind === 'Type' ? cx.types.declare(value.type) : lowerExpression(cx, value),
  );
  return `${name}(${texts.join(', ')})`;
}

function lowerRepeat(cx: Lowering, { index, count, isDescending, body }: Core.Repeat): string {
  const limit = lowerOperand(cx, count);
  const name = cx.bindLocal(index);
  const declaration = cx.types.declare(withoutConst(index.type), name);
  const header = isDescending
    ? `${declaration} = ${limit}; ${name}-- > 0;`
    : `${declaration} = 0; ${name} < ${limit}; ${name}++`;
  return `({ for (${header}) { ${fullStatement(cx, () => lowerExpression(cx, body))} } })`;
}

/** The object of this type at an address: an lvalue, or the address again if the type is boxed. */
export function objectAt(cx: Lowering, address: string, type: Type): string {
  cx.types.complete(type);
  return isBoxed(type) ? `((void *)${address})` : `(*(${cx.types.spell(pointerTo(type))})${address})`;
}
