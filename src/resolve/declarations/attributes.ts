import type { Attribute, AttributeSpecifier, Expression, TypeName } from '../../syntax/nodes.js';
import { arithmeticTypes } from '../../types/arithmetic.js';
import { addQualifiers, vectorOf } from '../../types/intern.js';
import { alignOf } from '../../types/layout.js';
import type { Type } from '../../types/type.js';
import type { ResolverContext } from './context.js';
import { resolveTypeName } from './declarators.js';

const largestAlignment = 16;
const modeSizes: ReadonlyMap<string, number> = new Map(
  Object.entries({ QI: 1, byte: 1, HI: 2, SI: 4, DI: 8, word: 8, pointer: 8, unwind_word: 8, TI: 16 }),
);

export function attributesIn(specifiers: readonly AttributeSpecifier[]): Attribute[] {
  return specifiers.flatMap((specifier) => specifier.attributes);
}

export function hasAttribute(attributes: readonly Attribute[], name: string): boolean {
  return attributes.some((attribute) => attribute.name === name);
}

/** The alignment that the operand of `_Alignas` or `aligned` asks for. */
export function requestedAlignment(cx: ResolverContext, operand: Expression | TypeName): number {
  if (operand.kind === 'TypeName') return alignOf(resolveTypeName(cx, operand)) ?? 0;
  return Number(cx.constant(operand, 'an alignment') ?? 0);
}

export function alignmentFrom(
  cx: ResolverContext,
  attributes: readonly Attribute[],
  least?: number,
): number | undefined {
  let alignment = least;
  for (const {
    name,
    arguments: [operand],
  } of attributes) {
    if (name === 'aligned')
      alignment = Math.max(alignment ?? 0, operand ? requestedAlignment(cx, operand) : largestAlignment);
  }
  return alignment || undefined;
}

/** Applies the attributes that change a type, and resolves the function that `cleanup` names. */
export function applyAttributes(cx: ResolverContext, declared: Type, attributes: readonly Attribute[]): Type {
  let type = declared;
  for (const {
    name,
    arguments: [operand],
  } of attributes) {
    if (!operand || operand.kind === 'TypeName') continue;
    if (name === 'cleanup') {
      cx.resolveInType(operand);
    } else if (name === 'vector_size' && type.kind === 'arithmetic') {
      type = addQualifiers(vectorOf(type, Number(cx.constant(operand, "a vector's size") ?? 16)), type.qualifiers);
    } else if (name === 'mode' && operand.kind === 'Identifier' && type.kind === 'arithmetic') {
      const [size, isSigned] = [modeSizes.get(operand.name.replace(/^__|__$/g, '')), type.isSigned];
      const sized = arithmeticTypes.find(
        (other) =>
          other.family === 'integer' &&
          other.size === size &&
          other.isSigned === isSigned &&
          other.rank > 0 &&
          other.name !== 'char',
      );
      if (sized) type = addQualifiers(sized, type.qualifiers);
    }
  }
  return type;
}
