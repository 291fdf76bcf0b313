import { charType, code, dimensionsOf, isFlatList, itemsOf, readString, sizeOf, skipParens } from 'cfa-migrate';
import type { ArrayType, Context, Initializer, InitDeclarator, StringLiteral } from 'cfa-migrate';
import { allNodes, compatCodemod, defectiveNodes, useOf } from '../support.js';

export const strings = compatCodemod({
  name: 'compat/string-initializers',
  description: 'Lists the characters of a string that fills anything but a whole `char` array, and sizes wide strings.',
  example: {
    before: `struct unit { char name[4]; int grams; };
struct unit kilo = { "kg", 1000 };
`,
    after: `struct unit { char name[4]; int grams; };
struct unit kilo = { { 'k', 'g' }, 1000 };
`,
  },
  plan(context) {
    for (const declarator of allNodes(context, 'InitDeclarator')) fillVariable(context, declarator);
    for (const list of allNodes(context, 'InitializerList')) {
      if (isFlatList(list)) continue;
      for (const { value, target, path } of itemsOf(list)) {
        const string = stringIn(value);
        const isWholeVariable = path.length === 0 && list.parent?.kind === 'InitDeclarator';
        if (!string || target.kind !== 'array' || isWholeVariable) continue;
        const isSized = path.length > 0 || list.parent?.kind !== 'CompoundLiteral';
        listCharacters(context, path.length === 0 ? list : value, string, target, isSized);
      }
    }
    for (const size of defectiveNodes(context, 'sizeof-wide-string', 'SizeExpression')) {
      const { type } = size.operand;
      if (type.kind === 'array')
        context
          .change(size, 'count the wide string')
          .replace(size, code`(${`${type.length}`} * sizeof(${type.element}))`);
    }
  },
});

function stringIn(value: Initializer | undefined): StringLiteral | undefined {
  const inner = value && value.kind !== 'InitializerList' ? skipParens(value) : undefined;
  return inner?.kind === 'StringLiteral' ? inner : undefined;
}

function fillVariable(context: Context, { symbol, declarator, initializer }: InitDeclarator): void {
  const type = symbol?.type;
  if (type?.kind !== 'array' || !initializer || type.element.kind !== 'arithmetic') return;
  const braced =
    initializer.kind === 'InitializerList' && initializer.items.length === 1 ? initializer.items[0] : undefined;
  const string = stringIn(braced?.kind === 'DesignatedInitializer' ? undefined : (braced ?? initializer));
  if (!string) return;
  const dimension = dimensionsOf(declarator).at(0);
  const isWide = (sizeOf(type.element) ?? 1) > 1;
  if (!isWide && type.element.bare !== charType)
    return listCharacters(context, initializer, string, type, dimension?.size !== undefined);
  if (braced) context.change(initializer, 'drop the braces around the string').replace(initializer, braced);
  if (isWide && dimension && !dimension.size)
    context.change(dimension, 'state the size').insertBefore(dimension.last, `${type.length}`);
}

const namedEscapes: Readonly<Record<number, string>> = { 9: '\\t', 10: '\\n', 13: '\\r', 39: "\\'", 92: '\\\\' };

function spellCharacter(unit: number, prefix: string): string {
  const isPrintable = unit >= 32 && unit < 127;
  if (!isPrintable && !namedEscapes[unit])
    return unit === 0 ? '0' : prefix || unit < 128 ? `0x${unit.toString(16)}` : `'\\x${unit.toString(16)}'`;
  return `${prefix}'${namedEscapes[unit] ?? String.fromCharCode(unit)}'`;
}

const charactersPerLine = 16;

/** An array with a size of its own is padded with zeros. Any other needs the terminator in the list. */
function listCharacters(
  context: Context,
  place: Initializer,
  string: StringLiteral,
  target: ArrayType,
  isSized: boolean,
): void {
  const { units } = readString(string.parts, 'c');
  const prefix = (sizeOf(target.element) ?? 1) > 1 ? (/^[LuU]/.exec(string.first.text)?.[0] ?? '') : '';
  const kept =
    isSized && units.length > 0
      ? units.slice(0, typeof target.length === 'number' ? target.length : undefined)
      : [...units, 0];
  const items = kept.map(
    (unit, index) =>
      `${index === 0 ? '' : index % charactersPerLine === 0 ? ',\n\t' : ', '}${spellCharacter(unit, prefix)}`,
  );
  context.change(place, 'list the characters of the string').replace(useOf(context, place), `{ ${items.join('')} }`);
}
