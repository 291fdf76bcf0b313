// Cforall holds every enumerator in an `int`, and converts no enumeration to another by itself.
import {
  intType,
  isCEnum,
  remembered,
  sizeOf,
  unsignedType,
  withParens,
  type Enumeration,
  type Enumerator,
  type Expression,
  type Type,
} from 'cfa-migrate';
import { isValueOnly, pinNumber } from './arithmetic.js';
import { isSpellable, looksSame, type Comparison } from './comparison.js';
import { demandedBits, holds } from './ranges.js';

const largeEnumerations = new WeakMap<Enumeration, boolean>();

const exceedsInt = (value = 0n): boolean => !holds(intType, [value, value]);

function isLarge(enumeration: Enumeration): boolean {
  return remembered(largeEnumerations, enumeration, () =>
    enumeration.enumerators.some(({ value }) => exceedsInt(value)),
  );
}

export function checkEnumerator({ findings }: Comparison, { name }: Enumerator): void {
  const { symbol } = name;
  if (!symbol?.enumeration || !exceedsInt(symbol.value) || sizeOf(symbol.enumeration.underlying) === intType.size)
    return;
  const message = `Cforall cuts '${symbol.name}' to 32 bits; make it a macro or a constant of a wider type`;
  findings.manual('enum-conversions', name, 'enumerator-too-wide', message);
}

/** A value above `INT_MAX` is negative in Cforall, which shows once it is widened or ordered. */
export function checkLargeValue(comparison: Comparison, node: Expression): void {
  const { type, symbol } = node;
  const isCut =
    symbol?.kind === 'enumerator' ? exceedsInt(symbol.value) : type.kind === 'enum' && isLarge(type.enumeration);
  if (!isCut || sizeOf(type) !== intType.size || !isValueOnly(node) || demandedBits(node) <= 32) return;
  const { parent, convertedTo = type } = withParens(node);
  const isEquality = parent?.kind === 'BinaryExpression' && ['==', '!='].includes(parent.operator);
  const comparesBits = isEquality || parent?.kind === 'SwitchStatement' || parent?.kind === 'IfStatement';
  if (!comparesBits || sizeOf(convertedTo) !== intType.size)
    pinNumber(comparison, 'enum-conversions', node, unsignedType);
}

export function checkEnumConversion(comparison: Comparison, value: Expression, target: Type): void {
  const source = comparison.views.of(value).type;
  if (!isCEnum(source) || looksSame(source, target)) return;
  if (!isSpellable(target)) return pinNumber(comparison, 'enum-conversions', value, intType);
  comparison.cast('enum-conversions', value, target, (other) =>
    looksSame(withParens(other).convertedTo ?? other.type, target),
  );
}
