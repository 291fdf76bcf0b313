// Casts, comparisons and arithmetic on pointers.
import {
  addQualifiers,
  charType,
  decay,
  integerValue,
  isFunctionPointer,
  isNullPointerConstant,
  isVoidPointer,
  pointerTo,
  skipParens,
  voidType,
  withParens,
  type BinaryExpression,
  type CastExpression,
  type Expression,
  type PointerType,
  type Type,
} from 'cfa-migrate';
import { isValueOnly } from './arithmetic.js';
import { castCode, isSpellable, looksSame, type Comparison } from './comparison.js';
import { checkPointerConversion, pointerTypeOf, prepareCast, respellNull } from './conversions.js';
import { isSameInCforall } from './signatures.js';
import { systemMacroOf, valueView } from './views.js';

const voidPointer = pointerTo(voidType);

export function checkCast(comparison: Comparison, node: CastExpression): void {
  const { type, operand } = node;
  const source = comparison.views.valueTypeOf(operand);
  if (type.kind === 'pointer') {
    const isFromNull = isFunctionPointer(type) && source.kind !== 'zero' && respellNull(comparison, operand);
    if (isFromNull || respellLibraryConstant(comparison, node)) return;
    const involvesFunction = isFunctionPointer(source) || isFunctionPointer(type);
    prepareCast(comparison, involvesFunction ? 'function-pointers' : 'pointer-conversions', operand, type);
  } else if (type.kind === 'enum' && source.kind === 'pointer') {
    const code = castCode('long', operand);
    comparison.findings.edit(operand, { topic: 'pointer-conversions', title: "cast by way of 'long'", code });
  } else if (type.kind === 'record' && source.bare !== type.bare) {
    const message = 'Cforall has no cast to a union; initialize a variable of that type';
    comparison.findings.manual('pointer-conversions', node, 'cast-to-union', message);
  }
}

/** A constant such as `SIG_IGN` is a cast that Cforall refuses, in a macro that cannot be edited. */
function respellLibraryConstant(comparison: Comparison, node: CastExpression): boolean {
  const name = systemMacroOf(node.first);
  const value = name && systemMacroOf(node.last) ? integerValue(node.operand) : undefined;
  const isRefused = isFunctionPointer(node.type) ? value !== 0n : value === 1n;
  if (value === undefined || !isRefused) return false;
  const constant = `intptr(${value} /* ${name} */)`;
  const context = withParens(node).parent?.kind;
  const code =
    context === 'CallExpression' || context === 'AssignmentExpression' ? constant : castCode(node.type, constant);
  comparison.findings.edit(node, { topic: 'function-pointers', title: `spell out '${name}'`, code, isGeneral: true });
  return true;
}

function pointsAtSame(a: PointerType, b: PointerType): boolean {
  return isSameInCforall(a.target, b.target);
}

export function checkPointerComparison(comparison: Comparison, node: BinaryExpression): void {
  const { left, right, operator } = node;
  const [a, b] = [left, right].map((operand) => pointerTypeOf(comparison, operand));
  if (a.kind === 'zero' || b.kind === 'zero') return;
  if (a.kind !== 'pointer' || b.kind !== 'pointer') {
    if (a.kind === 'pointer') matchOperand(comparison, right, a);
    else if (b.kind === 'pointer') matchOperand(comparison, left, b);
    return;
  }
  const ordersFunctions = operator !== '==' && operator !== '!=' && isFunctionPointer(a);
  if (pointsAtSame(a, b) && !ordersFunctions) return;
  if (isNullPointerConstant(left)) return matchOperand(comparison, left, b);
  const areAlike = isFunctionPointer(a) === isFunctionPointer(b) && !isVoidPointer(a) && !isVoidPointer(b);
  if (isNullPointerConstant(right) || (areAlike && !ordersFunctions && isSpellable(a)))
    return matchOperand(comparison, right, a);
  if (!isVoidPointer(a)) castToVoid(comparison, left);
  if (!isVoidPointer(b)) castToVoid(comparison, right);
}

function matchOperand(comparison: Comparison, operand: Expression, other: PointerType): void {
  if (respellNull(comparison, operand)) return;
  const topic = isFunctionPointer(other) ? 'function-pointers' : 'pointer-conversions';
  prepareCast(comparison, topic, operand, other);
  comparison.cast(topic, operand, other, (each) => looksSame(decay(partnerOf(each)?.type ?? voidType), other));
}

/** The other side of the comparison that the expression is an operand of. */
function partnerOf(node: Expression): Expression | undefined {
  const outer = withParens(node);
  const { parent } = outer;
  if (parent?.kind !== 'BinaryExpression' || !/^(==|!=|[<>]=?)$/.test(parent.operator)) return undefined;
  return parent.left === outer ? parent.right : parent.left;
}

function castToVoid(comparison: Comparison, operand: Expression): void {
  const topic = isFunctionPointer(decay(operand.type)) ? 'function-pointers' : 'void-pointers';
  prepareCast(comparison, topic, operand, voidPointer);
  const suits = (other: Expression): boolean =>
    !isFunctionPointer(decay(other.type)) && isVoidPointer(decay(partnerOf(other)?.type ?? voidType));
  comparison.cast(topic, operand, voidPointer, suits);
}

/** [GNU] A `void *` steps by bytes. */
export function bytePointerFor(type: Type): Type {
  return pointerTo(addQualifiers(charType, type.kind === 'pointer' ? type.target.qualifiers : 0));
}

/** The operands of `+` or `-`, or of a subscript. */
export function checkPointerArithmetic(
  comparison: Comparison,
  node: Expression,
  operands: readonly Expression[],
): void {
  const { views, findings } = comparison;
  for (const operand of operands) {
    const type = decay(operand.type);
    if (isFunctionPointer(type))
      return findings.manual(
        'function-pointers',
        node,
        'function-arithmetic',
        'Cforall has no arithmetic on functions',
      );
    if (!isVoidPointer(type)) continue;
    const bytes = bytePointerFor(type);
    if (views.valueTypeOf(operand).kind !== 'pointer' || isVoidPointer(views.valueTypeOf(operand))) {
      const suits = (other: Expression): boolean =>
        isValueOnly(other) && [type, bytes].some((each) => looksSame(decay(other.type), each));
      comparison.cast('void-pointers', operand, bytes, suits);
    }
    if (node.type.kind === 'pointer') views.set(node, valueView(bytes));
  }
}

/** Returns whether the arms are pointers. */
export function checkPointerArms(comparison: Comparison, node: Expression, arms: readonly Expression[]): boolean {
  if (node.type.kind !== 'pointer') return false;
  const typesOfArms = (): Type[] => arms.map((arm) => pointerTypeOf(comparison, arm));
  const agree = ([a, b]: readonly Type[]): boolean => {
    if (a.kind !== 'pointer' || b.kind !== 'pointer')
      return [a, b].every(({ kind }) => kind === 'zero' || kind === 'pointer');
    return pointsAtSame(a, b);
  };
  if (!agree(typesOfArms())) for (const arm of arms) checkPointerConversion(comparison, arm, node.type);
  // What C converts to `void *` does so in Cforall too, unless the other arm is no longer one.
  if (!agree(typesOfArms()) && !typesOfArms().some(isVoidPointer)) castToVoid(comparison, arms[0]);
  const types = typesOfArms();
  const type = types.find(isVoidPointer) ?? types.find(({ kind }) => kind === 'pointer') ?? types[0];
  if (type.kind !== 'pointer' || !pointsAtSame(type, node.type)) comparison.views.set(node, valueView(type));
  return true;
}

/** Cforall cannot name the type of `*p` for a `void *`. [GNU] Its size is 1. */
export function checkVoidOperand({ findings }: Comparison, operand: Expression): void {
  if (skipParens(operand).kind === 'UnaryExpression')
    findings.edit(operand, { topic: 'void-pointers', title: "write 'sizeof(char)'", code: '(char)' });
}
