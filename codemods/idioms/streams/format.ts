// Reads a `printf` format, and says for each conversion which item of a stream prints the same bytes.
import { charType, code, doubleType, intType, longLongType, longType, shortType, unsignedVersionOf } from 'cfa-migrate';
import type { ArithmeticType, Code } from 'cfa-migrate';

export interface Conversion {
  /** The type that the argument must have; none for a string. */
  readonly type: ArithmeticType | undefined;
  /** A plain `char` has no separator on either side. */
  readonly isCharacter: boolean;
  /** Puts the manipulators around the argument. */
  item(value: Code): Code;
}

const specification = /%([-+0 #']*)(\d+|\*)?(?:\.(\d*|\*))?(hh|h|ll|l|z|j|t|L)?([^]?)/g;

/** Text and conversions in order, or the first conversion that no manipulator matches. */
export function readFormat(format: string): (string | Conversion)[] | { readonly unsupported: string } {
  const parts: (string | Conversion)[] = [];
  let [text, end] = ['', 0];
  for (const match of format.matchAll(specification)) {
    text += format.slice(end, match.index);
    end = match.index + match[0].length;
    if (match[0] === '%%') {
      text += '%';
      continue;
    }
    const conversion = conversionFor(match);
    if (!conversion) return { unsupported: match[0] };
    parts.push(text, conversion);
    text = '';
  }
  return [...parts, text + format.slice(end)].filter((part) => part !== '');
}

const integerTypes: Readonly<Record<string, ArithmeticType>> = {
  '': intType,
  h: shortType,
  l: longType,
  z: longType,
  t: longType,
  j: longType,
  ll: longLongType,
};

/** The library formats a floating number in a buffer of 48 characters. */
const widestFloating = 32;

function conversionFor([, flags, width, precision, length = '', letter]: RegExpMatchArray): Conversion | undefined {
  if (/[ #']/.test(flags) || width === '*' || precision === '*' || precision === '') return undefined;
  const [isLeft, isPadded, isSigned] = ['-', '0', '+'].map((flag) => flags.includes(flag));
  if ((isLeft || isPadded) && (!width || (isLeft && isPadded))) return undefined;
  const applied = [isSigned && 'sign', isPadded && 'pad0', isLeft && 'left'].filter((name) => name !== false);
  const conversion = (type: ArithmeticType | undefined, inner: (value: Code) => Code): Conversion => ({
    type,
    isCharacter: type === charType,
    item: (value) => applied.reduce((item: Code, name) => code`${name}(${item})`, inner(value)),
  });
  const padded = (value: Code): Code => (width ? code`wd(${width}, ${value})` : value);

  if (letter === 'c') return flags || width || precision || length ? undefined : conversion(charType, (value) => value);
  if (letter === 's') {
    if (length || isPadded || isSigned) return undefined;
    return conversion(undefined, (value) =>
      precision ? code`wd(${width ?? '0'}, ${precision}, ${value})` : padded(value),
    );
  }
  if (letter === 'f' || letter === 'g') {
    const digits = precision ?? '6';
    if (
      !['', 'l'].includes(length) ||
      Number(digits) === 0 ||
      Math.max(Number(width ?? 0), Number(digits)) > widestFloating
    )
      return undefined;
    const sizes = `${width ?? '1'}, ${digits}`;
    return conversion(doubleType, (value) =>
      letter === 'f' ? code`wd(${sizes}, ${value})` : code`nodp(ws(${sizes}, ${value}))`,
    );
  }
  const signed = integerTypes[length];
  if (!signed || precision) return undefined;
  if (letter === 'd' || letter === 'i') return conversion(signed, padded);
  const base = bases[letter];
  return base && !isSigned ? conversion(unsignedVersionOf(signed), (value) => padded(base(value))) : undefined;
}

const bases: Readonly<Record<string, ((value: Code) => Code) | undefined>> = {
  u: (value) => value,
  o: (value) => code`nobase(oct(${value}))`,
  x: (value) => code`nobase(hex(${value}))`,
  X: (value) => code`upcase(nobase(hex(${value})))`,
};
