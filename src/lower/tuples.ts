// A tuple is a structure whose members are `_0`, `_1` and so on.
import type { Tuple } from '../resolve/core/index.js';
import type { TupleType } from '../types/type.js';
import { isBoxed } from './boxing.js';
import { withoutConst } from './c-types.js';
import type { Lowering } from './context.js';
import { lowerExpression } from './expressions.js';
import { partAt, store } from './objects.js';
import { declareScratch, lowerInOrder } from './temporaries.js';

export function lowerTuple(cx: Lowering, tuple: Tuple): string {
  const type = tuple.type as TupleType;
  const boxed = isBoxed(type);
  if (!boxed && !type.elements.some(({ kind }) => kind === 'array')) {
    const combine = (texts: readonly string[]): string => `((${cx.types.declare(type.bare)}){ ${texts.join(', ')} })`;
    return lowerInOrder(cx, tuple.elements, (element) => lowerExpression(cx, element), combine);
  }
  const name = declareScratch(cx, type);
  const stores = tuple.elements.map((element, index) => {
    const elementType = withoutConst(type.elements[index]);
    return store(cx, boxed ? partAt(cx, name, type, index, elementType) : `${name}._${index}`, elementType, element);
  });
  return `(${[...stores, name].join(', ')})`;
}
