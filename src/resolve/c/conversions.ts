import type { Expression, Node } from '../../syntax/nodes.js';
import { areCompatibleUnqualified } from '../../types/compatibility.js';
import { decay, errorType, unqualified } from '../../types/intern.js';
import { isArithmetic, isInteger, isScalar } from '../../types/predicates.js';
import { spellType } from '../../types/spelling.js';
import type { Type } from '../../types/type.js';
import { hasAttribute } from '../declarations/attributes.js';
import type { ResolverContext } from '../declarations/context.js';

/** Reports an error unless one of the types comes from an earlier error, and gives the type to go on with. */
export function typeError(cx: ResolverContext, at: Node, id: string, message: string, ...types: Type[]): Type {
  if (types.every((type) => type.kind !== 'error')) {
    let next = 0;
    cx.error(
      at,
      id,
      message.replaceAll('%t', () => `'${spellType(types[next++])}'`),
    );
  }
  return errorType;
}

/** Converts as if by assignment. It accepts all that gcc merely warns about. */
export function convertTo(cx: ResolverContext, value: Expression, target: Type): void {
  value.convertedTo = unqualified(target);
  if (!isAssignable(decay(value.type), target))
    typeError(cx, value, 'incompatible-types', 'cannot convert %t to %t', value.type, target);
}

function isAssignable(from: Type, to: Type): boolean {
  if (isArithmetic(from) && isArithmetic(to)) return true;
  const isAddress = (type: Type): boolean => type.kind === 'pointer' || isInteger(type);
  if (isAddress(from) && isAddress(to)) return true;
  if (from.kind === 'vector' && to.kind === 'vector') return from.size === to.size;
  // A `va_list` is an array, so it passes for a pointer.
  if ((from.kind === 'va_list' && isAddress(to)) || (to.kind === 'va_list' && isAddress(from))) return true;
  return areCompatibleUnqualified(from, to) || (isTransparentUnion(to) && isScalar(from));
}

/** [GNU] A parameter of such a type takes a value of any member's type. */
export function isTransparentUnion(type: Type): boolean {
  if (type.kind !== 'record') return false;
  const { attributes, typedef } = type.record;
  return hasAttribute([...attributes, ...(typedef?.attributes ?? [])], 'transparent_union');
}

export function requireScalar(cx: ResolverContext, condition: Expression): void {
  if (!isScalar(decay(condition.type)))
    typeError(cx, condition, 'not-scalar', 'a value of type %t cannot be tested', condition.type);
}
