// Implicit conversions: of an initializer, an argument, a result, or the right side of `=`. Cforall converts a pointer
// by itself only to `void *` or by adding qualifiers, and only the token `0` is a null pointer.
import {
  decay,
  isBool,
  isFunctionPointer,
  isInteger,
  isNullPointerConstant,
  isScalar,
  isVariablyModified,
  isVoidPointer,
  Qualifier,
  skipParens,
  spellType,
  withParens,
  zeroType,
  type Code,
  type Expression,
  type Fallback,
  type PointerType,
  type Type,
} from 'cfa-migrate';
import { isValueOnly } from './arithmetic.js';
import { castCode, fallback, isSpellable, looksSame, type Comparison } from './comparison.js';
import { checkEnumConversion } from './enumerations.js';
import type { Topic } from './findings.js';
import { isSameInCforall } from './signatures.js';
import { spellingUseOf, systemMacroOf } from './views.js';

export function checkConversion(comparison: Comparison, value: Expression, target: Type): void {
  if (target.kind === 'pointer') return checkPointerConversion(comparison, value, target);
  if (!isScalar(target)) return;
  if (comparison.views.valueTypeOf(value).kind !== 'pointer') {
    if (target.kind === 'enum') checkEnumConversion(comparison, value, target);
  } else if (isBool(target)) {
    const code = [value, ' != 0'];
    const fallbacks = [fallback(code, (other) => isConvertedTo(other, target))];
    comparison.rewrite(value, target, { topic: 'pointer-conversions', title: 'compare with 0', code, fallbacks });
  } else {
    if (target.kind === 'enum') insertCast(comparison, 'pointer-conversions', value, 'long');
    castImplicitly(comparison, 'pointer-conversions', value, target);
  }
}

export function pointerTypeOf({ signatures, views }: Comparison, node: Expression): Type {
  const type = views.valueTypeOf(node);
  return (
    (isFunctionPointer(type) && type.bare === decay(node.type).bare && signatures.completedPointerOf(node)) || type
  );
}

export function checkPointerConversion(comparison: Comparison, value: Expression, target: PointerType): void {
  const source = pointerTypeOf(comparison, value);
  if (isAmbiguousNull(value, source, target)) return castImplicitly(comparison, 'null-pointers', value, target);
  // No cast helps with a pointer to a variable-length array, which another codemod rewrites.
  if (source.kind === 'zero' || !isScalar(source) || isVariablyModified(target)) return;
  if (source.kind === 'pointer' && convertsByItself(source, target, isAssigned(value))) return;
  if (respellNull(comparison, value)) return;
  const involvesFunction = isFunctionPointer(source) || isFunctionPointer(target);
  const topic = involvesFunction
    ? 'function-pointers'
    : isVoidPointer(source)
      ? 'void-pointers'
      : 'pointer-conversions';
  prepareCast(comparison, topic, value, target);
  castImplicitly(comparison, topic, value, target);
}

/** Assigning and returning go through overloaded functions, which accept a little less than an argument does. */
function isAssigned({ parent }: Expression): boolean {
  return parent?.kind === 'AssignmentExpression' || parent?.kind === 'ReturnStatement';
}

/** Two of those overloads fit `0` and a `const void *`. Any macro for the null pointer may have become `0`. */
function isAmbiguousNull(value: Expression, source: Type, { target }: PointerType): boolean {
  if (target.kind !== 'void' || target.qualifiers === 0 || !isAssigned(value)) return false;
  if (source.kind === 'zero') return true;
  return (source.kind !== 'pointer' || spellingUseOf(value.first) !== undefined) && isNullPointerConstant(value);
}

function convertsByItself({ target: from }: PointerType, { target: to }: PointerType, isAssignment: boolean): boolean {
  const dropped = from.qualifiers & ~to.qualifiers & ~Qualifier.restrict;
  if (to.kind !== 'void') return dropped === 0 && isSameInCforall(from, to);
  return from.kind !== 'function' && (dropped === 0 || !isAssignment);
}

/** Writes `0` for another null pointer constant, unless that would lose the name of a macro. */
export function respellNull(comparison: Comparison, value: Expression): boolean {
  const inner = skipParens(value);
  const isPlain = ['NumberLiteral', 'CharacterLiteral', 'CastExpression'].includes(inner.kind);
  if (!isPlain || !isNullPointerConstant(inner)) return false;
  const use = spellingUseOf(inner.first);
  const isNamed = use !== undefined && use.macro.parameters === undefined;
  if (isNamed && (!isVoidPointer(inner.type) || systemMacroOf(inner.first))) return false;
  const fallbacks = [fallback('0', isNullPointerConstant)];
  const edit = { topic: 'null-pointers', title: 'write the null pointer as 0', code: '0', fallbacks } as const;
  // Such a macro is the program's own `NULL`, and is defined as Cforall defines that.
  const isOwnNull = isNamed && spellingUseOf(inner.last) === use;
  comparison.rewrite(inner, zeroType, { ...edit, isGeneral: isOwnNull });
  return true;
}

function insertCast({ findings }: Comparison, topic: Topic, value: Expression, type: string): void {
  const code = castCode(type, value);
  const suits = (other: Expression): boolean =>
    isValueOnly(other) && isScalar(decay(other.type)) && isCastOrConverted(other, value);
  findings.edit(value, { topic, title: `cast by way of '${type}'`, code, fallbacks: [fallback(code, suits)] });
}

/** Whether both are on their way to a pointer, or both to an integer, and lose nothing by a detour. */
function isCastOrConverted(other: Expression, value: Expression): boolean {
  const [a, b] = [other, value].map((node) => {
    const { parent, convertedTo } = withParens(node);
    return parent?.kind === 'CastExpression' ? parent.type : convertedTo;
  });
  const isExact = decay(other.type).kind === 'pointer' || isInteger(other.type);
  return isExact && a !== undefined && a.kind === b?.kind && isFunctionPointer(a) === isFunctionPointer(b);
}

/** Some casts to a pointer are refused, and have to go by way of another type. */
export function prepareCast(comparison: Comparison, topic: Topic, value: Expression, target: PointerType): void {
  const source = comparison.views.valueTypeOf(value);
  if (source.kind === 'zero') return;
  if (isFunctionPointer(target)) {
    if (isFunctionPointer(source)) return;
    const code = ['intptr(', source.kind === 'pointer' ? castCode('uintptr_t', value) : value, ')'];
    const suits = (other: Expression): boolean => isCastOrConverted(other, value);
    const fallbacks = [fallback(['intptr(', castCode('uintptr_t', value), ')'], suits)];
    comparison.findings.edit(value, { topic, title: 'make the function pointer with intptr', code, fallbacks });
  } else if (isFunctionPointer(source)) insertCast(comparison, topic, value, 'uintptr_t');
  else if (source.kind === 'one') insertCast(comparison, topic, value, 'long');
  else if (source.kind === 'pointer' && source.target.kind === 'enum' && target.target.kind === 'arithmetic') {
    if (target.target.name === 'int') insertCast(comparison, topic, value, 'void *');
  }
}

function isConvertedTo(node: Expression, type: Type): boolean {
  return isValueOnly(node) && looksSame(withParens(node).convertedTo ?? decay(node.type), type);
}

/** Writes out a conversion that C makes. In a macro whose uses differ, the cast takes its type from the target. */
function castImplicitly(comparison: Comparison, topic: Topic, value: Expression, target: Type): void {
  const fromTarget = castsFromTarget(comparison, value);
  if (isSpellable(target) || fromTarget.length === 0)
    return comparison.cast(topic, value, target, (other) => isConvertedTo(other, target), ...fromTarget);
  const title = `cast to '${spellType(target)}'`;
  const { code } = fromTarget.find(({ suits }) => suits(value)) ?? fromTarget[0];
  comparison.rewrite(value, target, { topic, title, code, fallbacks: fromTarget });
}

function castsFromTarget({ views }: Comparison, value: Expression): Fallback[] {
  const targetOf = (node: Expression): Expression | undefined => {
    const outer = withParens(node);
    const { parent } = outer;
    const isSource = parent?.kind === 'AssignmentExpression' && parent.operator === '=' && parent.right === outer;
    return isSource && isScalar(parent.type) ? parent.left : undefined;
  };
  const target = targetOf(value);
  if (!target) return castsFromDeclaration(value);
  const isVariable = (node: Expression | undefined): boolean => node !== undefined && !views.of(node).reference;
  return [
    fallback(castCode(['typeof(', target, ')'], value), (other) => isVariable(targetOf(other))),
    fallback(castCode(valueTypeCode(target), value), (other) => targetOf(other) !== undefined),
  ];
}

/** `type *p = malloc(n)`, where `type` is a macro's parameter. */
function castsFromDeclaration(value: Expression): Fallback[] {
  const item = value.parent;
  if (item?.kind !== 'InitDeclarator' || item.parent?.kind !== 'Declaration' || !value.first.expansion) return [];
  let stars = '';
  let { declarator } = item;
  for (; declarator?.kind === 'PointerDeclarator'; declarator = declarator.inner) stars += '*';
  const { specifiers } = item.parent;
  const [first, last] = [specifiers[0]?.first, specifiers.at(-1)?.last].map((token) => token?.parameter);
  if (declarator?.kind !== 'Identifier' || !first || first !== last) return [];
  const code = castCode([{ file: first.file, start: first.start, end: first.end }, stars && ` ${stars}`], value);
  const isInSameBody = (other: Expression): boolean =>
    other.parent?.kind === 'InitDeclarator' && isScalar(other.parent.type) && other.first.file === first.file;
  return value.first.role === 'body' ? [fallback(code, isInSameBody)] : [];
}

/** The type of a scalar's value, even if `typeof` alone would give a reference. */
export function valueTypeCode(scalar: Expression): Code {
  return ['typeof(0 ? 0 : ', scalar, ')'];
}
